"""The course of one job, as pure functions of its events.

`rework.py` gives the job's stages, `next_step.py` the step to show, and `verdict.py` its record.
"""
