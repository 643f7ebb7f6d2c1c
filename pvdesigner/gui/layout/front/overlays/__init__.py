"""What the Classroom controls lay over the front, one idea to a module."""
