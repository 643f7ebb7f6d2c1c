"""A balanced distribution network, and its AC power flow."""
