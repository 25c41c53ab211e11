"""These stages have work that is only confirmed or typed in, the shop's own steps included.

`stage.py` shows instructions, and `screws.py` the tightening. `tailoring.py` works a part file's
own steps into a plan, and `own_entry.py` is the stage for one of them.
"""
