"""What every page shares: its frame, its widgets, and the user's work."""
