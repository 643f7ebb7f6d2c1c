"""Flush modules on roof faces: the shade of each place, the choice among them, and the layout."""
