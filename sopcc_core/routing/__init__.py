"""Local search for the best fixed route under the chance constraint."""
