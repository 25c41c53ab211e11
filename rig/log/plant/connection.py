"""`Server` is a connection to the plant's PostgreSQL server.

It keeps nothing from one transaction to the next, since a pooler such as PgBouncer does not.
"""

import codecs
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from rig.errors import InputError
from rig.log.plant.client import psycopg
from rig.log.plant.errors import ServerAwayError
from rig.setup.server_url import ServerUrl
from rig_text import phrase, sentences

# Without these, a pulled network cable would hang a sync for hours. The URL can overrule them.
_DEFAULTS = {
    "connect_timeout": 5,
    "keepalives_idle": 10,
    "keepalives_interval": 5,
    "keepalives_count": 3,
    "tcp_user_timeout": 30_000,
    "application_name": "bearing-rig",
}
# A failed connection has no error code, only the server's or the client's words.
_REFUSAL = re.compile(
    r"authentication|password|does not exist|pg_hba|permission|SSL.*requi|certif|locked"
)
_LOCK_TIMEOUT = 8  # seconds
# Stands for a character that the database's encoding lacks. No text in a log holds an escape.
_STAND_IN = re.compile("\x1b([0-9a-f]+);")


class Server:
    def __init__(self, url: ServerUrl) -> None:
        self.url = url
        try:
            settings: dict[str, Any] = _DEFAULTS | psycopg.conninfo.conninfo_to_dict(
                url.secret_url, client_encoding="utf8"
            )
        except (psycopg.Error, UnicodeError):  # their messages quote the URL
            raise InputError(
                f"{url}: its options or a % in it are wrong. Write % as %25."
            ) from None
        with self.explained():
            self.connection = psycopg.connect(**settings, autocommit=True, prepare_threshold=None)
        # A sync must see what another has committed while it waited, whatever the server's default.
        self.connection.isolation_level = psycopg.IsolationLevel.READ_COMMITTED
        self._encoding = _codec(self.connection.info.parameter_status("server_encoding") or "")

    def close(self) -> None:
        self.connection.close()

    @contextmanager
    def explained(self) -> Iterator[None]:
        try:
            yield
        except psycopg.errors.LockNotAvailable:
            raise ServerAwayError(
                phrase(
                    "{server}: another program has locked the tables. End its transaction.",
                    server=str(self.url),
                ),
                refuses=True,
            ) from None
        except psycopg.Error as error:
            cause = self.url.scrub(str(error).strip().partition("\n")[0])
            said = f"{self.url}: {cause}."
            if isinstance(error, psycopg.OperationalError | psycopg.InterfaceError):
                raise ServerAwayError(
                    sentences(said, phrase("Check the server and the URL, then try again.")),
                    refuses=bool(_REFUSAL.search(cause)),
                ) from None
            cure = phrase("Show this to the database's administrator.")
            if isinstance(error, psycopg.errors.InsufficientPrivilege):
                cure = phrase("Give this user the rights that docs/plant.md lists.")
            raise InputError(sentences(said, cure)) from None

    @contextmanager
    def transaction(self) -> Iterator[None]:
        with self.explained(), self.connection.transaction():
            self.set_up_transaction()
            yield

    def set_up_transaction(self) -> None:
        self.execute(
            f"SET LOCAL search_path = bearing_rig; SET LOCAL lock_timeout = '{_LOCK_TIMEOUT}s'"
        )

    def execute(
        self, sql: str, parameters: Sequence[object] | None = None
    ) -> psycopg.Cursor[tuple[Any, ...]]:
        return self.connection.execute(sql, parameters)

    def stored(self, values: Sequence[object]) -> Sequence[object]:
        """Give the values with a stand-in for each character that the database cannot hold."""
        if self._encoding is None:
            return values
        return [_with_stand_ins(v, self._encoding) if isinstance(v, str) else v for v in values]

    def restored(self, rows: Iterable[tuple[Any, ...]]) -> Iterable[tuple[Any, ...]]:
        if self._encoding is None:
            return rows
        return (
            tuple(_without_stand_ins(v) if isinstance(v, str) else v for v in row) for row in rows
        )


def _codec(server_encoding: str) -> str | None:
    """Give the database's codec, or None if it takes any character. In doubt, it is ASCII."""
    if server_encoding in ("UTF8", "SQL_ASCII"):
        return None
    if not re.fullmatch(r"WIN\d+|LATIN\d+|ISO_8859_\d|KOI8[RU]", server_encoding):
        return "ascii"
    return codecs.lookup(server_encoding.replace("WIN", "cp").replace("KOI8", "koi8_")).name


def _with_stand_ins(text: str, encoding: str) -> str:
    if text.isascii():
        return text
    return "".join(c if c.encode(encoding, "ignore") else f"\x1b{ord(c):x};" for c in text)


def _without_stand_ins(text: str) -> str:
    return _STAND_IN.sub(lambda found: chr(int(found[1], 16)), text)
