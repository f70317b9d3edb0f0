"""What lies between the points. No planner knows which kind it is."""
