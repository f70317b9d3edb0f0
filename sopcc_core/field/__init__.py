"""A day in the field: points on Earth, rows, the plan and its sheet."""
