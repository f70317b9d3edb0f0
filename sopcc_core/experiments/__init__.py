"""Many missions: comparisons, sweeps and their statistics."""
