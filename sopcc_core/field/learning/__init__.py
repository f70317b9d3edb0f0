"""Estimates of a day's settings from logs of days gone by."""
