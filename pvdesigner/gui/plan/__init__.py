"""The real site in the window: its editor, its imports and exports, and its horizon."""
