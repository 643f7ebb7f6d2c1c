"""The bar along the top of the window, and what opens from it."""
