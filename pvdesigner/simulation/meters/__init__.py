"""What the power of designs is worth. Pricing again never shades again."""
