"""Compare, Sensitivity and Paper."""
