"""Readers of areas and lines: boundaries, obstacles, tracks and rows."""
