"""This package turns typed events into stored rows, and back.

Stored rows can never be rewritten, so every key and word that a release has stored is read for
good. One that this version does not know raises `UnknownError`, since a newer version wrote it.

`events.py` chooses the class of an event, `layout.py` makes its JSON, `texts.py` keeps its texts
translatable, and `rows.py` seals it with its hash. `older.py` completes the records of old formats.
"""
