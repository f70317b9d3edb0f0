"""Policies that follow an order of stops and skip some by the budget left."""
