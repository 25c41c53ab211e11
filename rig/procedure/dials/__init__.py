"""These stages measure with dial gauges: run-out, flatness and their like.

`stage.py` has what they share. `readings.py` and `sweep.py` take the readings. `contact.py` and
`swap.py` have a dial prove that it touches the part, and that it is in the right place.
"""
