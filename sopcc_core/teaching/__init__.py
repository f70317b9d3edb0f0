"""What the bandit lab and the lessons compute."""
