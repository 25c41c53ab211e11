"""This package keeps the shop's own rules: its people, `may_concede`, and released part files.

A change of a rule is an event like any other, so it is verified and reaches every bench. It names
the changes that it knew of. The modules here read and write those events, and
`model/rule_changes.py` says what they add up to.
"""
