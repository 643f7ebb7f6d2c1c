"""The parts of the layout report, a module each."""
