"""This package says what the log means: its events, jobs and records, and a bearing's status.

Nothing here does I/O or knows how events are stored. So the same events give the same answer at a
bench and at the plant.

Begin with `events.py` and `steps.py`, which say what can happen. `job.py` adds up the events of one
job, `records.py` holds its outcome, and `status.py` decides whether the bearing may ship.
"""
