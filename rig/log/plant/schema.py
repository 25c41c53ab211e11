"""This module makes the tables of the plant's database, and brings them up to date."""

from contextlib import suppress

from rig.errors import InputError
from rig.log.bench.database import FORMAT_VERSION
from rig.log.plant.client import psycopg
from rig.log.plant.connection import Server
from rig.log.storage.query import unusual_rows

WRITING_LOCK = "SELECT pg_advisory_xact_lock(1112688967)"  # "BRIG"
_ADDED = r"""
CREATE TABLE IF NOT EXISTS syncs (log text, time timestamptz, PRIMARY KEY (log, time));
CREATE INDEX IF NOT EXISTS any_case ON events (lower(serial)) WHERE kind IN ('closed', 'amended');
CREATE INDEX IF NOT EXISTS checked ON events (ordered, log, seq) WHERE kind = 'checked';
CREATE INDEX IF NOT EXISTS started ON events (lower(serial)) INCLUDE (job) WHERE kind = 'started';
CREATE INDEX IF NOT EXISTS ended ON events (job) WHERE kind IN ('closed', 'cancelled');
CREATE INDEX IF NOT EXISTS renumbered ON events (lower(serial)) WHERE kind = 'renumbered';
CREATE INDEX IF NOT EXISTS forked ON events (log) WHERE kind = 'forked';
-- By the text: a cast to JSON can fail, and would then block a bench's sync.
CREATE OR REPLACE FUNCTION traced_by(data text) RETURNS text[] LANGUAGE sql IMMUTABLE AS $$
    SELECT array(
        SELECT lower(found[1] || ':' || found[2])
        FROM regexp_matches(data, '"(order|lot|bench|id)":"([^"\\]*)"', 'g') found
    )
$$;
CREATE INDEX IF NOT EXISTS traced ON events USING gin (traced_by(data)) WHERE kind = 'closed';
"""
BEYOND_ASCII = "serial COLLATE \"C\" ~ '[^ -~]'"
_ADDED_IN_4 = f"""
CREATE INDEX IF NOT EXISTS resumed ON events (job) WHERE kind = 'resumed';
CREATE INDEX IF NOT EXISTS unusual ON events (seq) WHERE {unusual_rows(BEYOND_ASCII)};
"""
# Benches sync late, so only the server can number what it gets. The check stops a sync by an older
# version that is under way at this moment.
_ARRIVALS = """
ALTER TABLE events ADD COLUMN arrived bigint;
UPDATE events SET arrived = numbered.place FROM (
    SELECT hash, row_number() OVER (ORDER BY ordered, log, seq) AS place FROM events
    WHERE kind IN ('closed', 'amended')
) numbered WHERE numbered.hash = events.hash;
ALTER TABLE events ADD CHECK (arrived IS NOT NULL OR kind NOT IN ('closed', 'amended'));
CREATE UNIQUE INDEX ON events (arrived) WHERE arrived IS NOT NULL;
"""
HAS_ARRIVALS = (
    "SELECT 1 FROM pg_attribute WHERE attrelid = 'bearing_rig.events'::regclass "
    "AND attname = 'arrived'"
)
_SCHEMA = f"""
CREATE TABLE events (
    log text NOT NULL, seq bigint NOT NULL, time text NOT NULL, job text NOT NULL,
    kind text NOT NULL, part text NOT NULL, serial text NOT NULL, simulated integer NOT NULL,
    data text NOT NULL, trace bytea, previous text NOT NULL, hash text COLLATE "C" PRIMARY KEY,
    -- The latest time that this log had seen, so that a clock set back reorders nothing.
    ordered text COLLATE "C" NOT NULL
);
CREATE INDEX ON events (log, seq);
CREATE INDEX ON events (job);
CREATE INDEX ON events (ordered, log, seq) WHERE kind = 'closed';
CREATE INDEX ON events (part, ordered, log, seq) WHERE kind = 'closed';
CREATE INDEX ON events (serial) WHERE kind IN ('started', 'closed', 'amended');
CREATE INDEX ON events (ordered, log, seq) WHERE kind = 'amended';
{_ADDED}
{_ADDED_IN_4}
CREATE TABLE format AS SELECT {FORMAT_VERSION} AS version;
"""


def prepare(server: Server, *, create: bool) -> None:
    """Check the schema, inside the caller's transaction. Only its owner can bring it up to date."""

    def has(query: str) -> bool:
        return server.execute(query).fetchone() is not None

    is_set_up = "SELECT 1 FROM pg_tables WHERE (schemaname, tablename) = ('bearing_rig', 'format')"
    if not has(is_set_up):
        if not create:
            raise InputError(
                f"{server.url}: holds no quality log yet. Send one with `rig log sync`."
            )
        server.execute(WRITING_LOCK)
        # Even IF NOT EXISTS would need the right to make a schema.
        if not has("SELECT 1 FROM pg_namespace WHERE nspname = 'bearing_rig'"):
            server.execute("CREATE SCHEMA bearing_rig")
        if not has(is_set_up):  # else another bench was quicker
            server.execute(_SCHEMA)
    [(version,)] = server.execute("SELECT max(version) FROM bearing_rig.format")
    if version > FORMAT_VERSION:
        raise InputError(f"{server.url}: was set up by a newer version. Update bearing-rig.")
    if create and version < FORMAT_VERSION:  # so that older versions say to update, and no more
        with suppress(psycopg.errors.InsufficientPrivilege), server.connection.transaction():
            server.execute("INSERT INTO format VALUES (%s)", [FORMAT_VERSION])
    if create and not has(HAS_ARRIVALS):
        with suppress(psycopg.errors.InsufficientPrivilege), server.connection.transaction():
            server.execute(WRITING_LOCK)
            if not has(HAS_ARRIVALS):
                server.execute(_ADDED + _ARRIVALS)
    if create and not has("SELECT 1 WHERE to_regclass('bearing_rig.unusual') IS NOT NULL"):
        with suppress(psycopg.errors.InsufficientPrivilege), server.connection.transaction():
            server.execute(WRITING_LOCK)
            server.execute(_ADDED_IN_4)
