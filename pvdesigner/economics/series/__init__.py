"""Meter and price files: from a table as people save it to one year of quarter hours."""
