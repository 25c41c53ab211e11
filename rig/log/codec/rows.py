"""A row of the table `events` is the one thing that the log stores.

Each row's hash covers all its fields and the hash of the row before it. The hash is taken over the
stored text and bytes, so that no later change of JSON or float formatting can move it.
"""

import hashlib
import json
import struct
import zlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from json.encoder import encode_basestring_ascii as _quoted
from typing import Any, NamedTuple

from msgspec.json import decode as from_json

from rig.log.model.records import Subject

Columns = Mapping[str, Sequence[float]]  # raw readings


class Draft(NamedTuple):
    """A draft is an event's own part of a row, before that has a number and a hash."""

    kind: str
    data: Mapping[str, Any]
    columns: Columns | None = None


class Row(NamedTuple):
    log: str  # the id of the bench log that wrote it
    seq: int  # counts from 1 in that log, and alone gives the order
    time: str  # UTC, ISO 8601
    job: str
    kind: str
    part: str
    serial: str
    simulated: int
    data: str  # JSON
    trace: bytes | None
    previous: str  # the hash of the row before
    hash: str

    @property
    def subject(self) -> Subject:
        return Subject(self.job, self.part, self.serial, bool(self.simulated))

    def content(self) -> dict[str, Any]:
        content: dict[str, Any] = from_json(self.data)  # far quicker than `json.loads`
        return content

    def columns(self) -> Columns:
        return unpack_trace(self.trace) if self.trace else {}

    def as_json(self) -> dict[str, Any]:
        facts = {"seq": self.seq, "time": self.time, "kind": self.kind, "hash": self.hash}
        return facts | {"data": self.content(), "trace": self.columns()}

    def is_intact(self) -> bool:
        try:
            return self.true_hash() == self.hash
        except TypeError:  # a field was given another type
            return False

    def true_hash(self) -> str:
        """Hash the JSON array of the fields. It is put together by hand, which is far quicker."""
        log, seq, time, job, kind, part, serial, simulated, data, trace, previous, _ = self
        if type(seq) is not int or type(simulated) is not int:
            raise TypeError
        fields = (
            f"[{_quoted(log)},{seq},{_quoted(time)},{_quoted(job)},{_quoted(kind)},{_quoted(part)},"
            f'{_quoted(serial)},{simulated},{_quoted(data)},"'
            f'{hashlib.sha256(trace).hexdigest() if trace else _NO_TRACE}",{_quoted(previous)}]'
        )
        return hashlib.sha256(fields.encode()).hexdigest()


class Head(NamedTuple):
    """A head is a row without its data, and is far quicker to fetch."""

    log: str
    seq: int
    time: str
    job: str
    kind: str
    part: str
    serial: str
    simulated: int
    hash: str

    @property
    def subject(self) -> Subject:
        return Subject(self.job, self.part, self.serial, bool(self.simulated))


COLUMNS = ", ".join(Row._fields)
HEAD_COLUMNS = ", ".join(Head._fields)
_NO_TRACE = hashlib.sha256().hexdigest()
as_row: Callable[[Iterable[Any]], Row] = partial(tuple.__new__, Row)  # without a call into Python
as_head: Callable[[Iterable[Any]], Head] = partial(tuple.__new__, Head)


def seal(draft: Draft, subject: Subject, log: str, seq: int, time: str, previous: str) -> Row:
    data = json.dumps(draft.data, ensure_ascii=False, allow_nan=False, separators=(",", ":"))
    trace = pack_trace(draft.columns) if draft.columns else None
    row = Row(
        log=log,
        seq=seq,
        time=time,
        job=subject.job,
        kind=draft.kind,
        part=subject.part,
        serial=subject.serial,
        simulated=int(subject.simulated),
        data=data,
        trace=trace,
        previous=previous,
        hash="",
    )
    return row._replace(hash=row.true_hash())


def pack_trace(trace: Columns) -> bytes:
    """Compress a JSON line of the columns' lengths, and the columns as little-endian doubles."""
    header = json.dumps({name: len(values) for name, values in trace.items()}).encode()
    body = b"".join(struct.pack(f"<{len(values)}d", *values) for values in trace.values())
    return zlib.compress(header + b"\n" + body, level=1)


def unpack_trace(packed: bytes) -> Columns:
    header, _, body = zlib.decompress(packed).partition(b"\n")
    trace = {}
    offset = 0
    for name, length in json.loads(header).items():
        trace[name] = struct.unpack_from(f"<{length}d", body, offset)
        offset += 8 * length
    return trace
