"""Help in choosing a design and defending it."""
