"""Values by date and time, under weather files, meter and price files, and grid profiles."""
