"""Starting the application, and reporting what keeps it from running."""
