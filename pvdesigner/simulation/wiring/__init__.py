"""Strings and inverters: what the equipment allows, what each design gets, and where they lie."""
