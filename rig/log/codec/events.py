"""Typed events to stored rows and back. A key that was ever stored is stored and read for good."""

from datetime import datetime
from functools import cache

from msgspec.structs import replace

from rig.log.codec.layout import UnknownError, from_json, to_json
from rig.log.codec.rows import Columns, Draft, Row
from rig.log.codec.texts import Json, with_forms, with_texts
from rig.log.model import events, steps
from rig.log.model.events import Entry, Event
from rig.log.model.gauges import PULL, Readings, Trace
from rig.log.model.records import Findings

_KINDS: dict[str, type[Event]] = {
    "started": events.Started,
    "parked": events.Parked,
    "resumed": events.Resumed,
    "renumbered": events.Renumbered,
    "withdrawn": events.Withdrawn,
    "refused": events.Refused,
    "wrench": events.WrenchUsed,
    "elsewhere": events.UsedElsewhere,
    "note": events.Noted,
    "closed": events.Closed,
    "cancelled": events.Cancelled,
    "amended": events.Amended,
    "checked": events.Checked,
    "stocked": events.Stocked,
    "forked": events.Forked,
    "moved": events.Moved,
    "person": events.PersonListed,
    "demands": events.DemandsSet,
    "granters": events.GrantersNamed,
    "released": events.PartReleased,
}
_KIND_OF = {events.Explained: "note"} | {event: kind for kind, event in _KINDS.items()}
# By a step's whole key, else by its last word. Any other is an instruction.
_STEPS: dict[str, type[steps.Done]] = {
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
    if isinstance(event, steps.Done):
        flags = {flag: True for flag in _FLAGS if getattr(event, flag)}
        own = {key: value for key, value in data.items() if key not in ("stage", "instruction")}
        return Draft("step", with_forms({"step": event.key, **flags, **own}), columns)
    if isinstance(event, events.Checked):
        data["verdict"] = event.verdict
    return Draft(_KIND_OF[type(event)], with_forms(data), columns)


def decode(row: Row, origin: str = "") -> Entry[Event]:
    """Raises `UnknownError` for what a newer version wrote."""
    event = _event(row.kind, with_texts(row.data), row)
    time = datetime.fromisoformat(row.time)
    return Entry(event, row.subject, row.log, row.seq, time, row.hash, origin)


def _event(kind: str, data: Json, row: Row) -> Event:
    if kind == "closed":
        return events.Closed(from_json(Findings, data))
    if kind in ("started", "resumed"):
        data.setdefault("commit", None)
    if kind == "checked":
        del data["verdict"]
    wanted = _step(data) if kind == "step" else _KINDS.get(kind)
    if wanted is None:
        raise UnknownError(kind)
    if kind == "note" and "why" in data:
        wanted = events.Explained
    event = from_json(wanted, data)
    return replace(event, trace=_trace(row.columns())) if row.trace else event


def _step(data: Json) -> type[steps.Done]:
    key, alters = data.pop("step"), data.get("alters")
    for flag in _FLAGS:
        data.pop(flag, None)
    data["stage"], _, word = key.rpartition(".")
    if kind := _STEPS.get(key) or _STEPS.get(word):
        return steps.ValueEntered if kind is steps.TextEntered and "results" in data else kind
    data["stage"], _, data["instruction"] = key.partition(".")
    return steps.Readjusted if alters else steps.Confirmed


@cache
def _column_names(name: str) -> tuple[str, ...]:
    """In the order of `Readings`."""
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
