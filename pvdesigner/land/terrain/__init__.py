"""Tables on uneven ground: how each stands, which are left out, and their classes of slope."""
