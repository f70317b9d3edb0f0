"""A layer above the planners: it shares out the stops, and each shift is then an ordinary problem."""
