"""These stages set a wire-race bearing's preload by shims, a threaded ring or grinding.

`adjustment.py` is the same for all three, and a `Method` words what the hands must do. Before it,
`gauging.py` may measure the play, to find a good first setting.
"""
