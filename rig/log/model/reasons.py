"""This module puts a status into words. For a held bearing, they name the cause and the way out."""

from rig import figures
from rig.log.model.records import Status
from rig.log.model.status import Bearing, Line
from rig.log.model.wording import OUTCOMES
from rig_text import phrase, sentences

NOT_INTACT = phrase("The log is NOT INTACT: events were changed or removed. Run `rig log verify`.")
MEANINGS = {
    Status.PASS: phrase("The bearing has passed, and is released."),
    Status.CONCESSION: phrase("The bearing is released by concession only."),
    Status.FAIL: phrase("The bearing has failed, and is not released."),
    Status.CONFLICT: phrase(
        "Records that were made independently disagree, so the bearing is not "
        "released. Measure it again as rework, or have the conflict settled."
    ),
    Status.IN_WORK: phrase(
        "Work on the bearing has no verdict yet, so the bearing is not released."
    ),
    Status.ABANDONED: phrase("The inspection was not finished, so the bearing is not released."),
    Status.UNJUDGED: phrase("The bearing was not judged against limits, and is not released."),
    Status.VOIDED: phrase("Every record of the bearing is voided, so the bearing is not released."),
    Status.UNKNOWN: phrase("The log cannot prove that the bearing is good, so it is not released."),
}
_NOT_UNDERSTOOD = phrase(
    "The bearing has an event that this version does not know, so it is not released. "
    "Update bearing-rig."
)
_MEASURE_AGAIN = phrase("To release it, scan it at a bench and measure it again.")
_WAYS_OUT = {
    Status.FAIL: phrase("To release it, rework it or have a concession granted."),
    Status.ABANDONED: _MEASURE_AGAIN,
    Status.UNJUDGED: _MEASURE_AGAIN,
    Status.VOIDED: _MEASURE_AGAIN,
}


def reason_for(bearing: Bearing) -> str:
    if not bearing.is_intact:
        return NOT_INTACT
    if not bearing.is_understood:
        return _NOT_UNDERSTOOD
    if bearing.status.released:
        return MEANINGS[bearing.status]
    lines = dict.fromkeys([*bearing.unreplaced, *bearing.in_work])
    causes = [_cause(line, bearing) for line in lines]
    return sentences(MEANINGS[bearing.status], *causes, _WAYS_OUT.get(bearing.status))


def _cause(line: Line, bearing: Bearing) -> str:
    """Name a line that is not replaced, and say what is special about it."""
    elsewhere = None
    if line.subject.bearing != bearing.subject.bearing:
        elsewhere = phrase(
            "It is logged under the number {serial}, and may be about this bearing. "
            "If it is, correct its number.",
            serial=line.subject.serial,
        )
    disputed = None
    if line.record and line.record.rival_serials:
        disputed = phrase(
            "Two people have given it different serial numbers. Correct the number once more."
        )
    return sentences(_named(line), elsewhere, disputed)


def _named(line: Line) -> str:
    time = figures.local_time(line.time)
    place = phrase("{time} at {bench}", time=time, bench=line.bench) if line.bench else time
    if line.record:
        return phrase(
            "The record {hash} ({place}) has the verdict {verdict}.",
            hash=line.record.hash[:8],
            place=place,
            verdict=OUTCOMES[line.record.findings.verdict],
        )
    if line.is_stranded:
        return phrase(
            "A job (begun {place}) has steps that no verdict covers, because a log was restored "
            "or the job was moved. Finish that job, or measure the bearing again as rework.",
            place=place,
        )
    if not line.is_open:
        return phrase(
            "A job (begun {place}) was cancelled after a step was confirmed. If the bearing was "
            "not opened, have its record confirmed with `rig log settle`.",
            place=place,
        )
    where = phrase("A job is open at {bench}.", bench=line.bench) if line.bench else None
    return sentences(where, phrase("Finish the job that was begun on {time}.", time=time))
