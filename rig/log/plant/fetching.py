"""This module fills a bench's copy of the plant's log, one stretch of one log at a time.

The copy gets every event but the details of a job. It gets those too for as long as no verdict
accounts for them. So the rule of release finds the same lines of work there as on the server.
"""

from collections import Counter
from collections.abc import Iterator, Sequence

from rig.log.bench.plant_cache import Delivery, PlantCache
from rig.log.codec.events import ending_in
from rig.log.codec.kinds import DETAILS, Kind, in_sql
from rig.log.codec.rows import COLUMNS, Row, as_row
from rig.log.model.records import IMPORTED
from rig.log.plant.server import LOGS, PlantTable
from rig.log.storage.jobs import outline_jobs
from rig.log.storage.query import Query
from rig.log.storage.sources import Sources

_STRETCH = 5000  # numbers of one log
_ENDS = f"SELECT log, (SELECT max(seq) FROM events WHERE log = each.log) FROM ({LOGS}) each"
_IN_THE_STRETCH = "FROM events WHERE log = ? AND seq > ? AND seq <= ?"
_ALL_BUT_DETAILS = f"""
SELECT {COLUMNS} {_IN_THE_STRETCH} AND kind NOT IN ({in_sql([*DETAILS, Kind.STOCKED])}) ORDER BY seq
"""
# The jobs with details, and the links of the chain that have no other end within the stretch.
_OUTLINE = f"""
WITH stretch AS (SELECT job, kind, hash, previous {_IN_THE_STRETCH})
SELECT ARRAY(SELECT DISTINCT job FROM stretch WHERE kind IN ({in_sql(DETAILS)})),
    ARRAY(SELECT hash FROM stretch EXCEPT SELECT previous COLLATE "C" FROM stretch),
    ARRAY(SELECT previous COLLATE "C" FROM stretch EXCEPT SELECT hash FROM stretch)
"""
_OF_A_JOB = (Kind.STARTED, Kind.RESUMED, Kind.RENUMBERED, Kind.CLOSED, Kind.CANCELLED)


def fill(cache: PlantCache, plant: PlantTable) -> None:
    for log, after, upto in _stretches(cache, plant):
        cache.keep(plant.name, _delivery(cache, plant, log, after, upto))


def _stretches(cache: PlantCache, plant: PlantTable) -> Iterator[tuple[str, int, int]]:
    """Yield each log's id with the bounds of the next stretch that the copy lacks.

    The progress is read each time, since a delivery can set that of another log back.
    """
    ends: dict[str, int] = dict(plant.query(_ENDS, is_small=True))
    while True:
        progress = cache.progress(plant.name)
        behind = [log for log, end in ends.items() if progress.get(log, 0) < end]
        if not behind:
            return
        reached = progress.get(behind[0], 0)
        yield behind[0], reached, min(reached + _STRETCH, ends[behind[0]])


def _delivery(cache: PlantCache, plant: PlantTable, log: str, after: int, upto: int) -> Delivery:
    rows = list(map(as_row, plant.query(_ALL_BUT_DETAILS, [log, after, upto], is_small=True)))
    [(with_details, tips, roots)] = plant.query(_OUTLINE, [log, after, upto], is_small=True)
    jobs = {*with_details, *(row.job for row in rows if row.kind in _OF_A_JOB)}
    simple = _done_in_one_go(rows)
    outlines = outline_jobs(Sources(plant.name, plant), jobs - simple)
    unfinished = {job for job, outline in outlines.items() if not outline.is_in_its_records}
    known = {head.hash for head in cache.heads(Query(jobs=unfinished))}
    # An ending comes with its own stretch. All else comes now, so that the job can go on here.
    lacking = [
        head.hash
        for job in unfinished
        for head in outlines[job].heads
        if head.hash not in known and head.kind in (*DETAILS, Kind.STARTED, Kind.RESUMED)
    ]
    details = plant.rows(Query(hashes=lacking)) if lacking else ()
    return Delivery(
        log=log,
        reached=upto,
        rows=[*rows, *details],
        finished_jobs=[
            row.job for row in rows if row.kind == Kind.CLOSED and row.job not in unfinished
        ],
        covers={
            last: ending.covers
            for outline in outlines.values()
            for last, ending in outline.endings.items()
            if ending.is_older
        },
        tips=tips,
        roots=roots,
    )


def _done_in_one_go(rows: Sequence[Row]) -> set[str]:
    """Give the jobs that these rows show from their start to their verdict, with no break.

    Most jobs go from their start to a verdict, and so cannot have a second branch here.
    """
    counts = Counter(row.job for row in rows if row.kind in _OF_A_JOB)
    started = {row.job for row in rows if row.kind == Kind.STARTED}
    return {
        row.job
        for row in rows
        if row.kind == Kind.CLOSED and counts[row.job] == 1 + (row.job in started)
        if row.job in started or row.job.startswith(IMPORTED)
        if ending_in(row).verdict != "abandoned"
    }
