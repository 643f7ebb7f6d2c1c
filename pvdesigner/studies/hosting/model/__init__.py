"""What is to be decided, and the limits that it must keep at every step."""
