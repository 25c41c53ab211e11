"""This package holds the plant's PostgreSQL server, and syncs a bench with it.

1. The server holds every bench's events as that bench wrote them, keyed by their hashes.
2. A sync only adds events, so it can be repeated or cut off anywhere. `sync.py` sends them, and
   `fetching.py` fills the bench's copy of the others.
3. A bench never waits for the server. It syncs in a thread, in `background.py`.
4. psycopg is slow to load, so `background.py` and `errors.py` can be imported without it.
"""
