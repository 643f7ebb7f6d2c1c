"""The frame around the tabs: window, menus, documents, autosave and help."""
