"""Resistance is measured by pulls, round a ring or along a rail.

One step takes one pull: `captured_pull.py` from a live gauge, `typed_pull.py` from the keys.
`pulls.py` combines the pulls on one assembly. `next_pull.py` says where to pull next, and
`pulls_review.py` shows the result.
"""
