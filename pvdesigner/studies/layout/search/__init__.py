"""The algorithms that find a front, and the measures of one."""
