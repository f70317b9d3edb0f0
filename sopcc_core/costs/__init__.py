"""The cost model. No other package knows how a delay is distributed."""
