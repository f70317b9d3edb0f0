"""Shares stops among routes. Every move is local, so a step costs the same on a field of any size."""
