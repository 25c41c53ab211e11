"""This table says what a record is traced by. Filters, options, indexes and columns follow it."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from rig.setup.roles import is_the_shops
from rig_text import joined, phrase

if TYPE_CHECKING:
    from rig.log.model.records import Record

NONE = "-"  # what is typed to clear an order or a lot


class Traced(NamedTuple):
    key: str  # in JSON, in tables, and as an option
    label: str
    read: Callable[["Record"], Sequence[str | None]]
    help: str = ""  # of its filter, if it has one

    def values(self, record: "Record") -> list[str]:
        return [text for text in self.read(record) if text]

    def text(self, record: "Record") -> str:
        texts = self.read(record)
        return texts[0] or "" if len(texts) == 1 else joined(filter(None, texts), "; ")

    def matches(self, record: "Record", wanted: str) -> bool:
        return wanted.casefold() in map(str.casefold, self.values(record))

    def is_indexed(self, text: str) -> bool:
        """Say whether an index can find the records with this text.

        A gauge with no id has no text of its own in the record.
        """
        return not (
            self is GAUGE and (" at " in text.casefold() or not is_the_shops(text.casefold()))
        )


def _gauges(record: "Record") -> list[str]:
    unnamed = [
        gauge.role
        for gauge in (*record.findings.instruments, *record.findings.also_used)
        if not (gauge.id or is_the_shops(gauge.role))
    ]
    return [*record.gauge_names, *unnamed]


ORDER = Traced(
    "order", phrase("Order"), lambda record: [record.findings.order], "Only this work order."
)
LOT = Traced("lot", phrase("Lot"), lambda record: [record.findings.lot], "Only this lot.")
GAUGE = Traced(
    "gauge",
    phrase("Gauge"),
    _gauges,
    "Only what this gauge measured. Give its id, or ROLE at BENCH.",
)
OPERATOR = Traced(
    "operator", phrase("Operator"), lambda record: record.findings.operators, "Only this operator."
)
BENCH = Traced("bench", phrase("Bench"), lambda record: [record.findings.bench], "Only this bench.")
DRAWING = Traced("drawing", phrase("Drawing"), lambda record: [record.findings.drawing])
REVISION = Traced("revision", phrase("Revision"), lambda record: [record.findings.revision])

BATCH = (ORDER, LOT)  # given at the bench, and shown in every list
PAPERS = (*BATCH, DRAWING, REVISION)  # each is a column, and is named on a lot's report
FACTS = (OPERATOR, BENCH, *PAPERS)  # on a certificate
SEARCHED = (*BATCH, GAUGE, OPERATOR, BENCH)  # the rarest first, since that index is used
