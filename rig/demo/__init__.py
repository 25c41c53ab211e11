"""This package runs the real bench on simulated instruments, with a simulated technician.

It serves `rig demo`, `rig sim`, `rig validate`, `rig.simulate` and the pytest fixtures. These are
its rules:

1. The runner, the drivers and the log are the real ones. They hear of the simulated bearing only
   through the instruments' bytes and what is typed.
2. The demo holds no rule of the procedure. It reads the prompt, as a person would. Only
   `activity.py` knows how a prompt's key is spelt.
3. A seed decides the bearings and the slips. A new kind of slip goes at the end of `mishaps.py`,
   since the order of the kinds is part of what a seed means.
4. Every record is marked as simulated, and nothing reaches the plant or a printer.

The technician has two halves. `auto.py` presses the keys, and `follower.py` moves the bearing.
`screwing.py` adds the wrench, and `mishaps.py` the slips.

`bench.py` has the demo's own instruments, and `twin.py` imitates those of a user's bench file.
`session.py` joins either to a runner, and says how the two differ. `standalone.py` serves either to
another program.
"""
