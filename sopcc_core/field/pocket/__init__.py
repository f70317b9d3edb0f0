"""The page for a phone: its data, its rule, its files, and a fresh plan for the rest of its day."""
