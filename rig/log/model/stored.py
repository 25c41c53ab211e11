"""`Stored` is the base of every class that the log stores."""

from msgspec import Struct


class Stored(Struct, frozen=True, forbid_unknown_fields=True):
    """A key that this version does not know is refused, since a newer version wrote it."""
