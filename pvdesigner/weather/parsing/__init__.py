"""From a table's cells to arrays of records on one clock."""
