"""Several workers, over several days."""
