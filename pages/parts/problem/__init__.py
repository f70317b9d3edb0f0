"""The Problem page's editors."""
