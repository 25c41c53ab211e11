"""This module turns typed events into rows and back. A key that was ever stored is read for good.

A row's `kind` gives the class of its event. All steps share one kind, so the step's key gives their
class. The stored keys are part of the format, which is why their spelling counts here.
"""

from datetime import datetime
from functools import cache

from msgspec import Struct
from msgspec.json import Decoder
from msgspec.structs import replace

from rig.log.codec.kinds import KNOWN, Kind
from rig.log.codec.layout import UnknownError, from_json, to_json
from rig.log.codec.rows import Columns, Draft, Row
from rig.log.codec.texts import Json, with_forms, with_texts
from rig.log.model import events, steps
from rig.log.model.events import Entry, Event
from rig.log.model.gauges import PULL, Readings, Trace
from rig.log.model.records import Findings

_KINDS: dict[Kind, type[Event]] = {
    Kind.STARTED: events.Started,
    Kind.PARKED: events.Parked,
    Kind.RESUMED: events.Resumed,
    Kind.RENUMBERED: events.Renumbered,
    Kind.WITHDRAWN: events.Withdrawn,
    Kind.RESTORED: events.Restored,
    Kind.REFUSED: events.Refused,
    Kind.WRENCH: events.WrenchUsed,
    Kind.ELSEWHERE: events.UsedElsewhere,
    Kind.NOTE: events.Noted,
    Kind.CLOSED: events.Closed,
    Kind.CANCELLED: events.Cancelled,
    Kind.AMENDED: events.Amended,
    Kind.CHECKED: events.Checked,
    Kind.STOCKED: events.Stocked,
    Kind.FORKED: events.Forked,
    Kind.MOVED: events.Moved,
    Kind.RETURNED: events.Returned,
    Kind.PERSON: events.PersonListed,
    Kind.DEMANDS: events.DemandsSet,
    Kind.GRANTERS: events.GrantersNamed,
    Kind.RELEASED: events.PartReleased,
}
_KIND_OF = {events.Explained: Kind.NOTE} | {event: kind for kind, event in _KINDS.items()}
# By a step's whole key, else by its last word. Any other is an instruction.
_STEPS: dict[str, type[steps.StepEvent]] = {
    "adjust.fit": steps.Fitted,
    "adjust.secure": steps.Tightened,
    "adjust.turn": steps.Seated,
    "adjust.apart": steps.TakenApart,
    "adjust.binds": steps.Binding,
    "adjust.clean": steps.Cleaned,
    "adjust.reopened": steps.ScrewsLoosened,
    "gauge.fit": steps.Fitted,
    "gauge.secure": steps.Tightened,
    "gauge.read": steps.PlayRead,
    "gauge.decided": steps.PlayDecided,
    "loosened": steps.ScrewsLoosened,
    "untouched": steps.ScrewsUntouched,
    "open": steps.Opened,
    "screw": steps.ScrewTightened,
    "vouched": steps.ScrewVouchedFor,
    "by-hand": steps.LeftToHand,
    "round": steps.RoundConfirmed,
    "pull": steps.Pulled,
    "measured": steps.DialsRead,
    "proven": steps.DialsProven,
    "restarted": steps.Restarted,
    "again": steps.Repeated,
    "decided": steps.Decided,
    "entered": steps.TextEntered,
    "failed": steps.Failed,
}
_FLAGS = ("alters", "opens", "fails")  # they follow from the type, and are stored for other readers


def encode(event: Event) -> Draft:
    data = to_json(event.findings if isinstance(event, events.Closed) else event)
    columns = _columns(getattr(event, "trace", {}))
    if isinstance(event, steps.StepEvent):
        flags = {flag: True for flag in _FLAGS if getattr(event, flag)}
        own = {key: value for key, value in data.items() if key not in ("stage", "instruction")}
        return Draft(Kind.STEP, with_forms({"step": event.key, **flags, **own}), columns)
    if isinstance(event, events.Closed):
        data["covers"] = event.covers
    if isinstance(event, events.Checked):
        data["verdict"] = event.verdict
    return Draft(_KIND_OF[type(event)], with_forms(data), columns)


def decode(row: Row, origin: str = "") -> Entry[Event]:
    """Read a row's event. Raise `UnknownError` if a newer version wrote it."""
    event = _event(row.kind, with_texts(row.data), row)
    time = datetime.fromisoformat(row.time)
    return Entry(event, row.subject, row.log, row.seq, time, row.hash, origin)


def check_step(row: Row) -> None:
    """Refuse a step whose key belongs to another class. Once stored, it could never be read."""
    try:
        decode(row)
    except ValueError as error:
        key = row.content()["step"]
        raise ValueError(f"The step {key!r} cannot be read back. Choose another key.") from error


def kinds_of(wanted: type) -> list[Kind]:
    """Give the kinds of row that can hold an event of this type."""
    if issubclass(wanted, steps.StepEvent):
        return [Kind.STEP]
    return list({kind: None for event, kind in _KIND_OF.items() if issubclass(event, wanted)})


class StoredEnding(Struct):
    """These fields are all that must be read of an ending in order to place it on a branch."""

    covers: tuple[str, ...] | None = None
    verdict: str | None = None


_ENDING = Decoder(StoredEnding)


def ending_in(row: Row) -> StoredEnding:
    """Read an ending quickly. A changed row says nothing here, and is refused when read in full."""
    try:
        return _ENDING.decode(row.data)
    except (ValueError, TypeError):
        return StoredEnding()


def _event(kind: str, data: Json, row: Row) -> Event:
    if kind not in KNOWN:
        raise UnknownError(kind)
    if kind == Kind.CLOSED:
        covers = data.pop("covers", None)
        findings = from_json(Findings, data)
        return events.Closed(findings, covers=None if covers is None else tuple(covers))
    if kind in (Kind.STARTED, Kind.RESUMED):
        data.setdefault("commit", None)
    if kind == Kind.CHECKED:
        del data["verdict"]
    wanted = _step(data) if kind == Kind.STEP else _KINDS[Kind(kind)]
    if kind == Kind.NOTE and "why" in data:
        wanted = events.Explained
    event = from_json(wanted, data)
    return replace(event, trace=_trace(row.columns())) if row.trace else event


def _step(data: Json) -> type[steps.StepEvent]:
    key = data.pop("step")
    alters = data.get("alters")
    for flag in _FLAGS:
        data.pop(flag, None)
    data["stage"], _, word = key.rpartition(".")
    if kind := _STEPS.get(key) or _STEPS.get(word):
        return steps.ValueEntered if kind is steps.TextEntered and "results" in data else kind
    data["stage"], _, data["instruction"] = key.partition(".")
    return steps.Readjusted if alters else steps.Confirmed


@cache
def _column_names(name: str) -> tuple[str, ...]:
    """Give the names of a trace's columns, in the order of the fields of `Readings`."""
    prefix = "" if name == PULL else f"{name}."
    return name, f"{prefix}seconds", f"{prefix}angle", f"{prefix}marks"


def _columns(trace: Trace) -> Columns:
    return {
        column: values
        for name, readings in trace.items()
        for column, values in zip(_column_names(name), readings, strict=True)
        if values
    }


def _trace(columns: Columns) -> Trace:
    names = [PULL] if PULL in columns else [name for name in columns if "." not in name]
    return {name: Readings(*(columns.get(c, ()) for c in _column_names(name))) for name in names}
