"""Readers of timed logs: tables, GPX tracks and ticked days."""
