"""The Field page for several workers or days."""
