"""The listeners here are given the dialogue of each simulated bearing.

Every pytest run loads this module through the plugin, so it must import nothing of the bench.
"""

from collections.abc import Callable

listeners: list[Callable[[str], None]] = []
