"""This package holds a bench's own log: one SQLite file, and what is kept beside it.

1. `store.BenchLog` appends events. Each is on the disk before the call returns.
2. Several programs may share the file. A transaction keeps its chain in one piece, and `claims.py`
   keeps two of them from working on one bearing.
3. A file that is damaged, foreign or too new is refused untouched. One of an older format is copied
   before that format is raised.
4. The tables `open_jobs` and `tags` are derived from the events, and prove nothing.
"""
