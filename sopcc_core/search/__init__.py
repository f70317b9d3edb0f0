"""Monte Carlo tree search: Algorithms 2 and 5."""
