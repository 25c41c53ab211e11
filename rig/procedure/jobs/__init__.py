"""How a job begins, and what can be done with it apart from its steps.

`identify.py` asks who works on which bearing, and `scans.py` says what a scan can mean. A new job
is begun by `starter.py`, and an open one is taken up by `resuming.py`. `active_job.py` parks the
job in hand, hands it over, or ends it early.
"""
