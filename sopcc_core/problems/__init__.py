"""A problem: how it is made, checked, edited, and shown to kernels."""
