"""Field, and the day under way."""
