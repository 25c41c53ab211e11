"""This module finds what a record of format 1 or 2 lacks from its job's other events."""

from collections.abc import Sequence
from contextlib import suppress

from msgspec.structs import replace

from rig.errors import InputError
from rig.log.codec.kinds import Kind, in_sql
from rig.log.codec.rows import Row
from rig.log.model import provenance
from rig.log.model.events import Entry, Event
from rig.log.model.job import Job
from rig.log.model.records import Findings
from rig.log.model.steps import Pulled, Window
from rig_text import phrase

OLDER_RESUMED = f"""kind = '{Kind.RESUMED}' AND data NOT LIKE '%"commit"%'"""
_TIGHTENED = """('{"step":"adjust.secure"}', '{"step":"gauge.secure"}')"""


def summary_of(jobs: Sequence[str], closings: Sequence[Row]) -> tuple[str, list[str]]:
    """Make a query that counts the tightenings and the detours of each job."""
    repeats = ['{"step":"%.again"}'] if any(map(_is_format_1, closings)) else []
    detour = f"kind IN ({in_sql([Kind.WITHDRAWN, Kind.RESUMED])})" + (
        " OR data LIKE ?" if repeats else ""
    )
    return (
        f"SELECT job, count(CASE WHEN data IN {_TIGHTENED} THEN 1 END), "
        f"count(CASE WHEN {detour} THEN 1 END) "
        f"FROM events WHERE job IN ({', '.join('?' * len(jobs))}) GROUP BY job"
    ), [*repeats, *jobs]


def _is_format_1(closed: Row) -> bool:
    return '"retests":' not in closed.data


def is_older(findings: Findings) -> bool:
    return findings.program is None and not findings.imported_from


def with_tightenings(findings: Findings, count: int) -> Findings:
    return replace(findings, tightenings=count if findings.method else findings.assemblies)


def completed(
    findings: Findings, closed: Row, entries: Sequence[Entry[Event]], has_steps: bool
) -> Findings:
    """Complete the findings. Raise `ValueError` if the entries are not those of a whole job."""
    job = Job(entries)
    if not has_steps:  # a status rests on this, so every bench must find it
        return replace(findings, skipped=_skipped(findings, job))
    if _is_format_1(closed):
        job = Job(_with_windows(entries, findings, job))
        left = job.left_failing if findings.verdict == "abandoned" else ()
        findings = replace(findings, retests=job.retests, left_failing=left)
    work = provenance.work(
        job, lambda step: step.stage.partition(".")[0].replace("_", " ").capitalize()
    )
    named = replace(findings, operator=job.operator, work=work).with_operator(findings.operator)
    return replace(
        with_tightenings(named, provenance.tightenings(job)),
        stopped=job.failed,
        skipped=_skipped(findings, job),
    )


def _skipped(findings: Findings, job: Job) -> tuple[str, ...]:
    """Give the stages that an older job left out, as told by the results that its record lacks.

    After a failed result, those releases left out no measuring stage without one of these.
    """
    due = {
        "wire-race": {"resistance": phrase("Adjust")},
        "linear-guide": {"slide_resistance": phrase("Slide")},
    }.get(findings.kind, {})
    with suppress(InputError):
        due |= {"sealed": phrase("Seal")} if getattr(job.recipe, "seal", None) else {}
    return tuple(stage for name, stage in due.items() if not findings.result(name))


def _with_windows(
    entries: Sequence[Entry[Event]], findings: Findings, job: Job
) -> list[Entry[Event]]:
    """Give each pull its limits, from the record or the part file.

    A pull of format 1 does not hold the limits that it was made against.
    """
    from rig.setup.parts.common import TorqueWindow

    windows = {
        result.name: Window(result.lower, result.upper, result.unit)
        for result in findings.results
        if result.lower is not None and result.upper is not None
    }
    with suppress(InputError):
        if isinstance(wanted := getattr(job.recipe, "resistance", None), TorqueWindow):
            windows["resistance"] = windows["adjust"] = Window(wanted.lower, wanted.upper, "Nm")
    return [
        entry._replace(event=replace(entry.event, window=windows.get(entry.event.stage)))
        if isinstance(entry.event, Pulled) and not entry.event.window
        else entry
        for entry in entries
    ]
