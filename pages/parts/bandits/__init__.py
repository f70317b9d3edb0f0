"""The bandit lab."""
