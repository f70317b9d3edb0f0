"""What travel and stops cost. No other package knows how a delay is distributed.

Planners ask `estimate` for a quick answer, and `exact` for the one that they state. Where stops have windows, they ask
`clock` and `outlook`, which also judges every skip rule.
"""
