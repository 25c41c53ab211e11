"""This package is the quality log: it stores what happens at a bench, and answers from that.

These are its rules:

1. The log is a list of events. An event is never changed or removed, so a correction is another
   event.
2. Each event's hash covers the hash of the event before it. So `verify.py` finds an edit.
3. A bench writes only to its own SQLite file, and never waits for the network. Events go to the
   plant's server later, and those of other benches come back into a copy beside the log.
4. Jobs, records and statuses are worked out from the events. An index only makes that quicker.
5. Whatever a release has stored stays readable. What a newer version has stored is refused.
6. Other packages get typed events from a `Reader`, and never see a row or any SQL.

`model` says what events mean, `codec` how they are stored, and `storage` how they are asked for.
`bench` is the SQLite file, `plant` the server, and `rules` says who may do what. To use a log,
begin at `location.py`, which opens one, and `bearings.py`, which finds a bearing's status.
"""
