"""The library in a notebook: things that show themselves, the player, figures, an environment and homework."""
