"""What travel and stops cost. No other package knows how a delay is distributed.

Planners ask `estimate` for a quick answer, and `exact` or `grid` for the one that they state.
"""
