"""The start page, and the dialog that begins a project."""
