"""This package is the one way to ask for stored events.

A `Query` says which rows are wanted. An `EventTable` answers it from one database: a bench's log,
its copy of the plant's, or the server. `Sources` joins a log's own table and the fetched one, so
that each event comes once. `jobs` and `records` build typed values from those rows. Nothing outside
`rig.log` sees a row or any SQL.
"""
