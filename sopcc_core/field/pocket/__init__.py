"""The page for a phone: its data, and a fresh plan for the rest of its day."""
