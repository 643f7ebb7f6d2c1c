"""Inside a generation: the phases that lead from one population to the next."""
