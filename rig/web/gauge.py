"""What a gauge's page tells: its calibration, its checks, and what a failed one puts in doubt."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from rig.log.model.events import Check, checked_gauge
from rig.log.model.gauges import GaugeUsed
from rig.log.model.records import Record
from rig.log.reader import Reader
from rig.log.recall import Recall, recall_after
from rig.setup.roles import role_word
from rig.web.overview import gauge_troubles

_MOST_CHECKS = 100
_REACH = 1.5  # times the allowed error: the edge of the plot


class CheckPlot(NamedTuple):
    name: str
    checks: Sequence[Check]  # oldest first

    @property
    def points(self) -> list[tuple[float, float, Check]]:
        """Across and down, in per cent."""
        shares = (check.event.worst.error / check.event.worst.allowed for check in self.checks)
        return [
            (100 * at / (len(self.checks) + 1), 50 - 45 * min(max(share / _REACH, -1), 1), check)
            for at, (share, check) in enumerate(zip(shares, self.checks, strict=True), 1)
        ]


@dataclass(frozen=True)
class GaugeFacts:
    name: str  # as the log has it, since that can be translated
    latest: GaugeUsed | None  # as it was when it was last used or checked
    troubles: list[str]
    plots: list[CheckPlot]
    recalls: list[Recall]  # one for each failed check, also if the gauge has passed one since


def gauge_facts(log: Reader, name: str, records: Sequence[Record]) -> GaugeFacts:
    """`records` are the latest that it measured, newest first. A role alone means every bench's."""
    wanted, by_gauge = name.casefold(), dict[str, list[Check]]()
    for check in log.checks(newest_first=True):
        if wanted in (checked_gauge(check).casefold(), check.event.name.casefold()):
            by_gauge.setdefault(checked_gauge(check).casefold(), []).append(check)
    last_checks = [own[0] for own in by_gauge.values()]
    uses = [(check.time, check.event.instrument) for check in last_checks] + [
        (record.time, gauge)
        for record in records[:1]
        for gauge in record.findings.instruments
        if gauge.known_as(record.findings.bench or record.origin).casefold() == wanted
    ]
    troubles = gauge_troubles(last_checks, records[::-1])
    names = [*map(checked_gauge, last_checks), *(n for r in records[:1] for n in r.gauge_names)]
    return GaugeFacts(
        next((known for known in names if known.casefold() == wanted), role_word(name)),
        max(uses, key=lambda use: use[0])[1] if uses else None,
        [text for gauge, text in troubles.items() if gauge.casefold() in (wanted, *by_gauge)],
        [CheckPlot(checked_gauge(own[0]), own[:_MOST_CHECKS][::-1]) for own in by_gauge.values()],
        [
            recall_after(log, check)
            for own in by_gauge.values()
            for check in own
            if check.event.verdict == "fail"
        ],
    )
