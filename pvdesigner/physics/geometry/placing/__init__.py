"""From free ground to built tables, for a whole population: bands, places, choice and sums."""
