"""Results for people: sentences, tables and figures, for a page or a saved report."""
