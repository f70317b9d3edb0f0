"""Records of missions and bandit runs, as the plain data that the player draws."""
