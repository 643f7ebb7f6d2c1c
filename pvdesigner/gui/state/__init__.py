"""What the window holds: the session, the selection and the stars."""
