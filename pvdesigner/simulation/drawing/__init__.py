"""What the drawings show of obstacles, which need both the land and the rack."""
