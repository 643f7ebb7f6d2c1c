"""Which of a table's columns and rows hold the values, and in which unit."""
