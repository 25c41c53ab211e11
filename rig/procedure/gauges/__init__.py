"""These are the bench's gauges as the steps see them.

`station.py` holds their readings and faults, `fitness.py` says whether one may judge a limit, and
`typed.py` reads the numbers of those that have no cable.
"""
