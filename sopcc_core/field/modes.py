"""Ways of getting around."""

# Starting values: km/h, and minutes a stop.
MODES = {"Walking": (3.0, 5.0), "Vehicle": (11.0, 3.0), "Robot": (3.6, 3.0), "Drone": (25.0, 0.5)}
MACHINES = ("Robot", "Drone")
