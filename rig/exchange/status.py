"""The answer to a shipping program that asks whether a bearing may leave."""

from collections.abc import Sequence
from dataclasses import dataclass

from rig.exchange.columns import Row
from rig.log.bearings import find_bearing, why_unknown
from rig.log.model.events import Check, checked_gauge
from rig.log.model.reasons import NOT_INTACT, reason_for
from rig.log.model.records import Record, Status
from rig.log.reader import Reader
from rig.log.recall import doubts_about


@dataclass(frozen=True, kw_only=True)
class StatusAnswer:
    serial: str
    part: str | None
    status: Status
    reason: str
    simulated: bool = False
    in_work: bool = False
    standing: Sequence[Record] = ()
    doubts: Sequence[Check] = ()  # the failed gauge checks that bear on it

    def as_json(self) -> Row:
        return {
            "serial": self.serial,
            "part": self.part,
            "status": self.status,
            "reason": self.reason,
            "released": self.status.released,
            "simulated": self.simulated,
            "in_work": self.in_work,
            "records": [
                {"hash": one.hash, "verdict": one.findings.verdict, "time": one.time.isoformat()}
                for one in self.standing
            ],
            "doubts": [
                {"gauge": checked_gauge(one), "time": one.time.isoformat(), "hash": one.hash}
                for one in self.doubts
            ],
        }


def ask_status(reader: Reader, serial: str, part: str | None = None) -> StatusAnswer:
    if (bearing := find_bearing(reader, serial, part)) is None:
        reason = why_unknown(reader, serial, part) if reader.is_intact() else NOT_INTACT
        return StatusAnswer(serial=serial, part=part, status=Status.UNKNOWN, reason=reason)
    return StatusAnswer(
        serial=bearing.subject.serial,
        part=bearing.subject.part,
        status=bearing.status,
        reason=reason_for(bearing),
        simulated=bearing.subject.simulated,
        in_work=bool(bearing.in_work),
        standing=bearing.standing,
        doubts=doubts_about(reader, bearing) if bearing.is_intact else (),
    )
