"""What a plant costs and what it earns."""
