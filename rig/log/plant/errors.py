"""The server's error has a module of its own, so that catching it does not load psycopg."""

from rig.errors import InputError


class ServerAwayError(InputError):
    """The server cannot be reached, or broke off."""

    def __init__(self, message: str, *, refuses: bool = False) -> None:
        super().__init__(message)
        self.refuses = refuses  # it is there, and waiting will not help
