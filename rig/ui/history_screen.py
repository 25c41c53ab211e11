"""The latest records that match a filter, and the control chart of the one pointed at."""

from collections.abc import Callable, Iterable, Sequence
from typing import ClassVar

from rich.text import Text
from textual import work
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal
from textual.screen import Screen
from textual.widgets import DataTable, Input, Label
from textual.worker import get_current_worker

from rig import figures
from rig.errors import InputError
from rig.log.bearings import with_status
from rig.log.filters import FILTERS, record_filter
from rig.log.model.records import Record
from rig.log.model.results import Result
from rig.log.model.traceability import BATCH, OPERATOR, SEARCHED
from rig.log.model.wording import OUTCOMES
from rig.log.reader import Reader
from rig.setup.languages import ENGLISH, Language
from rig.ui import words
from rig.ui.widgets.control_chart import ControlChart
from rig.ui.widgets.fitting import in_lines
from rig.ui.widgets.line import Line, Span
from rig_text import joined, phrase

_SHOWN = 200  # records
_DAY = phrase("YYYY-MM-DD")
_HINTS = {"since": _DAY, "until": _DAY, "gauge": phrase("any id")}
_LABELS = {
    "part": phrase("Part"),
    "serial": phrase("Serial"),
    "verdict": phrase("Verdict"),
    "since": phrase("Since"),
    "until": phrase("Until"),
} | {field.key: field.label for field in SEARCHED}
_KEYS = {
    "Esc": phrase("Leave"),
    "Tab": phrase("Filters"),
    "Enter": phrase("Apply"),
    "↑↓": phrase("Records"),
    "F3": phrase("Next chart"),
}


class HistoryScreen(Screen[None]):
    AUTO_FOCUS = "DataTable"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape,f8", "leave"),
        Binding("f3", "next_chart"),
    ]

    def __init__(
        self, open_log: Callable[[], Reader], part: str = "", say: Language = ENGLISH
    ) -> None:
        super().__init__()
        self._open_log = open_log
        self._say = say
        self._filters = {
            name: Input(
                part if name == "part" else "",
                say(_HINTS.get(name, phrase("any"))),
                compact=True,
                id=name,
            )
            for name in FILTERS
        }
        self._table = DataTable[Text](cursor_type="row", zebra_stripes=True)
        self._heading = Line(id="job")
        self._chart = ControlChart()
        self._keys = Line(id="keys")
        self._records: Sequence[Record] = ()  # newest first

    def compose(self) -> ComposeResult:
        yield self._heading
        labels = (Label(self._say(_LABELS[name]), markup=False) for name in self._filters)
        fields = [one for pair in zip(labels, self._filters.values(), strict=True) for one in pair]
        yield from (
            Horizontal(*fields[start:stop]) for start, stop in ((0, 6), (6, 12), (12, None))
        )
        yield from (self._table, self._chart, self._keys)

    def on_mount(self) -> None:
        keys: list[list[Span]] = [
            [(f" {key}", "bold $primary"), f" {self._say(does)} "] for key, does in _KEYS.items()
        ]
        self._keys.show(*in_lines(keys, self.app.size.width))
        self.on_input_submitted()

    def on_input_submitted(self) -> None:
        self._head(phrase("searching …"), "")
        self._search([field.value.strip() or None for field in self._filters.values()])

    def on_data_table_row_highlighted(self) -> None:
        if self._records:
            self._chart.show(self._records[::-1], self._records[self._table.cursor_row])

    def action_next_chart(self) -> None:
        self._chart.next_characteristic()

    def action_leave(self) -> None:
        if len(self.app.screen_stack) > 1:
            self.dismiss()
        else:
            self.app.exit()

    @work(thread=True, exclusive=True)
    def _search(self, typed: list[str | None]) -> None:
        """In a thread with a connection of its own: the bench must go on reading its gauges."""
        records: list[Record] = []
        try:
            wanted = record_filter(**dict(zip(FILTERS, typed, strict=True)), voided=True, prefix="")
            with self._open_log() as log:
                records = list(with_status(log, log.latest(wanted, _SHOWN)[::-1]))
            cut = phrase("the latest {number} found", number=_SHOWN)
            whole = phrase("{number} found", number=len(records))
            found = cut if len(records) == _SHOWN else whole, "$secondary"
        except InputError as error:
            found = "✗ " + str(error), "bold $error"
        if not get_current_worker().is_cancelled:
            self.app.call_from_thread(self._show, records, found)

    def _head(self, text: str, style: str) -> None:
        self._heading.show((f" {self._say(phrase('History'))}  ", "bold"), (self._say(text), style))

    def _show(self, records: Sequence[Record], found: tuple[str, str]) -> None:
        if not self.is_attached:
            return
        self._records = records
        self._head(*found)
        results = sorted(
            (one for r in records for one in r.findings.results), key=lambda r: r.quantity == "own"
        )
        names = {result.name: _heading(result) for result in results}
        self._table.clear(columns=True)
        headings = [_LABELS["serial"], _LABELS["verdict"], *names.values(), phrase("Time")]
        headings += [OPERATOR.label, _LABELS["part"], *(field.label for field in BATCH)]
        self._table.add_columns(*(Text(self._say(heading)) for heading in headings))
        self._table.add_rows(
            [Text(self._say(cell)) for cell in _cells(record, names)] for record in records
        )
        self._chart.show(records[::-1], records[0] if records else None)
        self._table.focus()


def _heading(result: Result) -> str:
    usual = {
        "resistance": phrase("Resistance"),
        "radial": phrase("Radial"),
        "axial": phrase("Axial"),
    }
    return usual.get(result.name, result.label)


def _cells(record: Record, names: Iterable[str]) -> list[str]:
    findings = record.findings
    verdict = words.marked(words.VERDICT_TONES[findings.verdict], OUTCOMES[findings.verdict])
    results = map(findings.result, names)
    return [
        record.subject.serial,
        joined([verdict, *record.marks], " "),
        *(r.amount if r else "" for r in results),
        figures.local_time(record.time),
        OPERATOR.text(record),
        record.subject.part,
        *(field.text(record) for field in BATCH),
    ]
