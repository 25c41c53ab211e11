"""This module loads psycopg, which needs the system's libpq where it has no binary package."""

from rig.errors import InputError
from rig_text import phrase

try:
    import psycopg
except ImportError:
    raise InputError(
        phrase(
            "The plant server needs PostgreSQL's library libpq. Install it, "
            "for example with `sudo apt install libpq5`."
        )
    ) from None

__all__ = ["psycopg"]
