"""This package is our plugin for pytest, which every run of pytest loads.

A project may have a `rig.py` of its own, so nothing here imports `rig` until a fixture is used.
"""

from collections.abc import Callable

# Each of them is given the dialogue of each simulated bearing.
listeners: list[Callable[[str], None]] = []
