"""Any rack's rows and shadows as shapes, from the formulas that score them."""
