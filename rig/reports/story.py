"""Records as lines of text."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest

from rig import figures
from rig.log.model import events, provenance
from rig.log.model.events import Entry, Event, kind_of
from rig.log.model.job import Job
from rig.log.model.reasons import reason_for
from rig.log.model.records import Findings, Record
from rig.log.model.results import Result
from rig.log.model.status import Bearing
from rig.log.model.steps import ScrewTightened, StepEvent
from rig.log.model.traceability import BATCH, FACTS, REVISION
from rig.log.model.wording import OUTCOMES, OUTCOMES_IN_CAPITALS
from rig.reports.wording import conditions, kind_name, numbers
from rig.setup.decision_rule import ISO
from rig.setup.languages import ENGLISH, Language
from rig_text import figure, joined, phrase, phrase_in

_METHODS = {
    "shims": phrase_in("method", "shims"),
    "ring": phrase_in("method", "ring"),
    "grinding": phrase_in("method", "grinding"),
}
_LABEL = 11  # the width of that column, unless a language needs more


def record_line(record: Record, say: Language = ENGLISH) -> str:
    findings = record.findings
    values = [f"{say(result.short_name)} {say(result.amount)}" for result in findings.results]
    cells = [
        say(figures.local_time(record.time)),
        f"{record.subject.serial:10}",
        f"{say(OUTCOMES[findings.verdict]):10}",
        record.subject.part,
        *(f"{field.key} {text}" for field in BATCH for text in field.values(record)),
        *(f"rev. {text}" for text in REVISION.values(record)),
        *values,
        *(f"{say(name)} {text}" for name, text in findings.entered_texts),
        *map(say, record.marks),
    ]
    return "  ".join(cells)


def job_line(job: Job) -> str:
    """For one that has no verdict yet."""
    last = f"last step {job.done[-1].event.key}" if job.done else "no step yet"
    cells = [
        figures.local_time(job.start.time),
        f"{job.subject.serial:10}",
        "parked    " if job.is_parked else "in work   ",
        job.subject.part,
        "; ".join(provenance.operators(job)),
        job.start.event.bench,
        f"{last}, {figures.local_time(job.last_time)}",
        "SIMULATED" if job.subject.simulated else "",
    ]
    return "  ".join(filter(None, cells))


def held_lines(bearing: Bearing) -> tuple[str, str]:
    subject = bearing.subject
    cells = [f"{subject.serial:10}", f"{bearing.status:10}", subject.part]
    cells += ["SIMULATED"] if subject.simulated else []
    return "  ".join(cells), f"  {reason_for(bearing)}"


def record_lines(record: Record, language: Language = ENGLISH) -> Iterator[str]:
    verdict = language(OUTCOMES_IN_CAPITALS[record.findings.verdict])
    yield "  ".join([f"{record.subject.serial}: {verdict}", *map(language, record.marks)])
    rows = [(language(label), language(text)) for label, text in _rows(record)]
    width = max(_LABEL, *(len(label) for label, _ in rows))
    yield from (f"  {label:{width}} {text}" if label else f"  {text}" for label, text in rows)


def _rows(record: Record) -> Iterator[tuple[str, str]]:
    """Each with its label, if it has one."""
    findings = record.findings
    yield from ((label, str(value)) for label, value in _facts(record) if value)
    yield from (("", line) for result in findings.results for line in _result_lines(result))
    yield from ((phrase_in("row", "Retest"), miss.explained) for miss in findings.retests)
    yield from ((phrase_in("row", "Unresolved"), str(miss)) for miss in findings.left_failing)
    for step, file, sha256 in findings.pictures:
        about = f"SHA-256 {sha256}" if sha256 else phrase("not shown")
        yield phrase_in("row", "Picture"), f"{file} ({step}): " + about
    yield from (("", line) for line in _try_lines(findings))
    yield from (("", heading + ": " + text) for heading, text in findings.headed_texts)
    yield from ((phrase("Instrument"), str(gauge)) for gauge in findings.instruments)
    yield from ((phrase_in("row", "Note"), note) for note in findings.notes)
    for change in record.amendments:
        said = phrase(
            "Amended {time} by {name}: {change} Reason: {reason}",
            time=figures.local_time(change.time),
            name=change.by,
            change=change.summary,
            reason=change.reason,
        )
        yield "", said
        yield phrase_in("row", "Its hash"), change.hash


def _facts(record: Record) -> Iterator[tuple[str, object]]:
    findings = record.findings
    yield phrase("Part"), f"{record.subject.part} (" + kind_name(findings.kind) + ")"
    yield phrase("Logged"), figures.local_time(record.time, zone=True)
    yield from ((field.label, field.text(record)) for field in FACTS)
    yield phrase("Customer"), findings.customer
    if findings.setting is not None:
        method = _METHODS.get(name := str(findings.method), name)
        yield phrase("Setting"), figure(f"{findings.setting:.4g} mm") + " (" + method + ")"
    if findings.stack:
        shims = " + ".join(f"{shim:g}" for shim in findings.stack)
        yield phrase_in("row", "Stack"), figure(f"{shims} mm")
    if findings.gauging:
        yield phrase_in("row", "No play at"), figures.amount(findings.gauging[0], "mm")
    if findings.dimensions:
        name, mm = findings.dimensions
        yield phrase_in("row", "Dimensions"), name + figure(f" = {mm:.4f} mm")
    yield phrase_in("row", "Pulled at"), conditions(findings.conditions)
    torques = [figure(f"{torque:.4g}") for torque in findings.screw_torques]
    yield phrase_in("row", "Screws, Nm"), numbers(torques)
    yield phrase_in("count", "Assemblies"), findings.assemblies
    yield phrase_in("count", "Tightenings"), findings.tightenings
    yield phrase_in("row", "Work"), findings.who_did_what
    yield phrase_in("notice", "Skipped"), joined(findings.skipped)
    yield phrase_in("row", "Reason"), findings.reason
    if granter := findings.conceded_by:
        own = phrase("{name}, the operator", name=granter)
        yield phrase_in("row", "Granted by"), own if findings.conceded_by_operator else granter
    if findings.decision_rule == ISO:
        yield phrase_in("row", "Decided by"), phrase("the guard band of ISO 14253-1")
    yield phrase("Source"), findings.imported_from
    yield phrase_in("row", "Program"), " ".join(filter(None, [findings.program, findings.commit]))
    yield phrase("Hash"), record.hash


def _result_lines(result: Result) -> Iterator[str]:
    value = result.amount
    if result.uncertainty:
        value += figure(f" ± {2 * result.uncertainty:.2g} (k = 2)")
    measured = joined((value, result.limits, result.origin))
    yield joined((result.label, measured, result.verdict_word), ": ")
    about = (
        phrase("It lies in the guard band.") if result.too_near else "",
        result.round_the_ring,
        *result.remarks,
        *(result.hints if result.verdict == "fail" else ()),
    )
    yield from ("  " + line for line in about if line)


def _try_lines(findings: Findings) -> Iterator[str]:
    for (setting_mm, resistance, *_), at in zip_longest(findings.tries, findings.tried_at):
        value = figures.amount(resistance, "Nm") if resistance else phrase("turned freely")
        where = figure(f"{setting_mm:.3f} mm{f', {at[0]:.0f}°' if at else ''}")
        yield phrase("Pull at {setting}: {value}", setting=where, value=value)
    for number, thickness in findings.measured_stacks:
        yield phrase(
            "Stack {number} measured {thickness}",
            number=round(number),
            thickness=figures.amount(thickness, "mm"),
        )


def event_lines(entries: Sequence[Entry[Event]]) -> Iterator[str]:
    """A step is named by its key."""
    for entry in entries:
        time = figures.local_time(entry.time, zone=True)
        yield f"  {entry.seq:6}  {time}  {kind_of(entry.event):9} {_detail(entry.event)}".rstrip()


def _detail(event: Event) -> str:
    match event:
        case ScrewTightened():
            return joined((event.key, figure(f"{event.torque:.4g} Nm"), event.fault or ""), " ")
        case StepEvent(key=text) | events.Withdrawn(step=text) | events.Amended(summary=text):
            return text
        case events.Noted(text) | events.Explained(why=text) | events.Parked(waits_for=text):
            return text
        case events.Attended(operator=text) | events.Restored(step=text):
            return text
        case events.WrenchUsed():
            return f"{'loosened' if event.loosens else 'tightened'}, {event.torque:.4g} Nm"
        case events.Renumbered():
            return f"from {event.former_serial}"
        case events.Refused():
            return joined((event.step, *event.problems), " ")
        case events.Closed(findings):
            return OUTCOMES[findings.verdict]
        case _:
            return ""
