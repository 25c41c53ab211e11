"""The station holds the bench's instruments as the procedure sees them.

Links report from their own threads into a queue. Everything else here runs on the thread of the
front end, so no step needs a lock.
"""

import logging
import math
import time
from collections import deque
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime
from statistics import fmean
from typing import Self

from rig import figures
from rig.errors import InputError
from rig.log.model.clock import is_due, went_back
from rig.log.model.gauges import CHECK_DUE, GaugeUsed
from rig.procedure.view import GaugeState, GaugeView, Keys
from rig.setup.bench import Bench, GaugeSetup
from rig.setup.roles import ROLES, WRENCH, gauge_name, units_of
from rig_drivers.gauges.plausibility import LIKE_INCHES, looks_like_inches
from rig_drivers.links.connections import Connections
from rig_drivers.links.participant import Participant
from rig_drivers.links.recording import Recorder
from rig_drivers.readings import Fault, Reading, Report, Status
from rig_text import figure, joined, moment, phrase, sentences

_log = logging.getLogger(__name__)

STALE_AFTER = 1.0  # seconds without a reading
_SETTLING = 0.6  # seconds
_RECENT = 2.5  # seconds of readings kept for zeroing
_LONGEST_QUEUE = 100_000  # batches; only a frozen front end could fill it

_STANDS_IN = phrase("The readings were typed, because the connected gauge had failed.")
_NEVER_CHECKED = phrase("The gauge sends no unit, and has never been checked.")
_OTHER_DECIMALS = phrase(
    "The gauge sends other decimals than at its last check. Its unit may have been changed."
)
DIALS = ("radial", "axial")
_A_SHIFT = 8 * 3600  # seconds


class NoReadingError(InputError):
    """This refusal stays on the screen only until the gauge is back."""

    def __init__(self, role: str) -> None:
        super().__init__(
            phrase(
                "{gauge} gives no reading. Nothing is lost. Fix the fault, then go on.",
                gauge=gauge_name(role),
            )
        )
        self.role = role


@dataclass(frozen=True)
class Zero:
    reading: Reading
    noise: float


class BenchGauge:
    def __init__(self, setup: GaugeSetup, now: Callable[[], float]) -> None:
        self.setup = setup
        self._now = now
        self.recent: deque[Reading] = deque(maxlen=10_000)
        self.fault: Fault | None = None
        self.status = Status()
        self.tare = 0.0  # a load that the technician says belongs to the fixture
        self.zero: Zero | None = None  # while one pull follows another
        self.checked_at: datetime | None = None  # as it is set up now
        self.check_failed = False
        self.checked_digit: float | None = None  # the size of its last digit at that check
        self._point_floats = False  # its last digit changes with the value
        self.is_unproven = False  # only the bench file says what its numbers mean
        self.stands_in_for: BenchGauge | None = None
        self.was_lost = False  # since its last use, so that it may have missed something
        self.unmoved_from: float | None = None  # the value last taken from it, while it shows that
        self.heard_at: float | None = None  # when its latest reading arrived

    @property
    def _as_checked(self) -> "BenchGauge":
        live = self.stands_in_for
        return live if live and live.setup.metrology.id == self.setup.metrology.id else self

    @property
    def check_trouble(self) -> str:
        if self._as_checked is not self:
            return self._as_checked.check_trouble
        if self.check_failed:
            return phrase("The last gauge check failed.")
        if not self._check_is_due:
            return ""
        ahead = self.checked_at and went_back(self.checked_at, datetime.now(UTC))
        if ahead:
            return phrase(
                "A gauge check is due, because the clock has jumped since the last check."
            )
        return CHECK_DUE

    @property
    def is_proven(self) -> bool:
        """Say whether the gauge has passed its last check, and was set up as it is now."""
        return self.checked_at is not None and not self.check_failed

    @property
    def last_digit(self) -> float | None:
        """Give the size of the last digit that is sent, if that is always the same."""
        return self.recent[-1].resolution if self.recent and not self._point_floats else None

    @property
    def unit_doubt(self) -> str:
        """Say why the gauge's numbers may not be in the unit of the bench file."""
        instrument = self.setup.instrument
        if not (instrument and instrument.assumed_unit):
            return ""
        if self.recent:
            latest = self.recent[-1]
            stated = self.setup.metrology.resolution
            digit = self.checked_digit if self.is_proven else None
            if digit and math.isclose(digit, latest.resolution):
                return ""
            if looks_like_inches(instrument, latest, stated.value if stated else None):
                return LIKE_INCHES
            if digit:
                return _OTHER_DECIMALS
        return _NEVER_CHECKED if self.is_unproven and not self.check_trouble else ""

    def _warnings(self, *remarks: str) -> list[str]:
        ours = [self.check_trouble, *remarks, self.unit_doubt]
        return [*self.status.warnings, *filter(None, ours)]

    @property
    def _check_is_due(self) -> bool:
        plan = self.setup.metrology.check
        return bool(plan and plan.every and is_due(self.checked_at, plan.every, datetime.now(UTC)))

    @property
    def typed(self) -> bool:
        return self.setup.instrument is None

    @property
    def keyed(self) -> bool:
        """Say whether the gauge sends only when its data key is pressed."""
        return self.setup.instrument is not None and self.setup.instrument.on_key

    @property
    def live(self) -> bool:
        """Say whether the gauge is read all the time, and not one value after the other."""
        return not (self.typed or self.keyed)

    @property
    def state(self) -> GaugeState:
        if self.typed:
            return "typed"
        if self.keyed:
            return "fault" if self.fault else "listening" if self.setup.role == WRENCH else "keyed"
        if self.heard_at is not None and self._now() - self.heard_at < self._fresh_for:
            return "live"
        if self.fault:
            return "fault"
        return "connecting" if self.heard_at is None else "stale"

    @property
    def _fresh_for(self) -> float:
        """A gauge that sends about once a second is not stale between its readings."""
        gap = self.recent[-1].time - self.recent[-2].time if len(self.recent) > 1 else 0.0
        return max(STALE_AFTER, 1.5 * gap)

    @property
    def reading(self) -> Reading | None:
        """Give the latest reading, but only while it is fresh."""
        return self.recent[-1] if self.state == "live" else None

    @property
    def rate(self) -> float | None:
        """Give the recent number of readings a second."""
        lasted = self.recent[-1].time - self.recent[0].time if self.recent else 0.0
        return (len(self.recent) - 1) / lasted if lasted > _RECENT / 2 else None

    def hear(self, report: Report, arrived: float) -> None:
        if isinstance(report, Fault) and report != self.fault:
            level = logging.WARNING if interrupts(report) else logging.DEBUG
            _log.log(level, "%s gauge, %s: %s", self.setup.role, report.kind, report.message)
        if isinstance(report, Reading):
            if self.recent and self.recent[-1].resolution != report.resolution:
                self._point_floats = True
            self.recent.append(report)
            while self.recent[0].time < report.time - _RECENT:
                self.recent.popleft()
            self.fault = None
            self.heard_at = arrived
            if (
                self.unmoved_from is not None
                and abs(report.value - self.unmoved_from) > 2.5 * report.resolution
            ):
                self.unmoved_from = None
        elif isinstance(report, Fault):
            self.fault = report
            self.was_lost = True
            if interrupts(report):
                self.recent.clear()
                self.heard_at = self.zero = None
        elif isinstance(report, Status):
            self.status = report
            self.fault = None if self.keyed else self.fault  # its port is open again

    def settled(self, within: float = 0.0) -> Reading:
        """Give the mean of the last moments, or refuse if they differ by more than that."""
        if (latest := self.reading) is None:
            raise NoReadingError(self.setup.role)
        values = [r.value for r in self.recent if r.time >= latest.time - _SETTLING]
        if len(values) == 1:  # one reading of a slow gauge cannot show a change
            values = [r.value for r in list(self.recent)[-2:]]
        if max(values) - min(values) > max(within, 2.5 * latest.resolution):
            raise InputError(
                phrase("The reading is still changing. Wait until it is steady, then try again.")
            )
        return latest._replace(value=fmean(values))

    def resolution(self, unit: str) -> float:
        """Give the coarser of the bench file's resolution and the last digit that is sent."""
        stated = self.setup.metrology.resolution
        sent = self.recent[-1].resolution if self.recent and self.recent[-1].unit == unit else 0.0
        return max(stated.value if stated and stated.unit == unit else 0.0, sent)

    def identify(self, *remarks: str) -> GaugeUsed:
        """Give what a measurement records of the instrument that it came from."""
        warnings = tuple(self._warnings(*remarks))
        warnings += (_STANDS_IN,) if self.stands_in_for else ()
        overdue = self.setup.is_overdue(date.today())
        return GaugeUsed(
            self.setup.role,
            self.setup.describe(),
            self.status.identity,
            warnings,
            overdue,
            self._as_checked._check_is_due,
        )

    def view(self) -> GaugeView:
        state = self.state
        reading = self.reading
        warnings = self._warnings()
        if (due := self.setup.metrology.calibration_due) and self.setup.is_overdue(date.today()):
            warnings.append(phrase("Calibration was due on {day}.", day=moment(due)))
        trouble = self.fault.message if self.fault and state == "fault" else sentences(*warnings)
        if state == "stale":
            trouble = phrase("No new reading is arriving. Check the gauge and its cable.")
        scale = 1000 if self.setup.role == "angle" else 10  # whole degrees
        shown = figures.amount(reading.value, reading.unit, scale) if reading else ""
        if reading and reading.unit == "deg":
            shown = figure(figures.digits(reading.value, "deg", scale) + "°")
        return GaugeView(self.setup.role, state, shown, trouble)


def interrupts(report: Report) -> bool:
    """Say whether a measurement must start again. One garbled frame only leaves a gap."""
    return isinstance(report, Fault) and report.kind != "garbled"


def _wrong_unit(role: str, unit: str) -> Fault:
    *others, last = units_of(role)
    wanted = phrase("{one} or {other}", one=joined(others), other=last) if others else last
    return Fault(
        "unit", phrase("The gauge reports {unit}. Set it to {wanted}.", unit=unit, wanted=wanted)
    )


class Station:
    def __init__(self, bench: Bench, recorder: Recorder | None = None) -> None:
        """A recorder is for a bench with one gauge."""
        self.bench = bench
        self._recorder = recorder
        self.participants: dict[str, Participant] = {}  # by role, once the ports are open
        self.gauges = {role: BenchGauge(setup, self.now) for role, setup in bench.gauges.items()}
        self._queue: deque[tuple[str, float, Sequence[Report]]] = deque(maxlen=_LONGEST_QUEUE)
        self._connections: Connections | None = None
        self._dials_proven_at: float | None = None
        self.dials_were_swapped = False
        self.keys = Keys.PROGRAM

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._connections:
            self._connections.close()

    @property
    def is_connecting(self) -> bool:
        return any(gauge.state == "connecting" for gauge in self.gauges.values())

    @property
    def has_two_live_dials(self) -> bool:
        return all(role in self.gauges and self.gauges[role].live for role in DIALS)

    @property
    def dial_division(self) -> float:
        """Give the division of the finest dial in mm, or 0 if that of any dial is not known."""
        dials = (self.gauges[role] for role in DIALS if role in self.gauges)
        return min((dial.resolution("mm") for dial in dials), default=0.0)

    @property
    def dials_may_be_swapped(self) -> bool:
        proven = self._dials_proven_at is not None and self.now() < self._dials_proven_at + _A_SHIFT
        return self.has_two_live_dials and not proven

    def views(self) -> tuple[GaugeView, ...]:
        """A shop's own gauge, or a plain wrench, is shown only while it is in trouble."""
        views = (gauge.view() for gauge in self.gauges.values())
        return tuple(v for v in views if v.role in ROLES or v.trouble or v.state == "listening")

    def found_dials(self, *, swapped: bool) -> None:
        self.dials_were_swapped = swapped
        self._dials_proven_at = None if swapped else self.now()

    @property
    def replaceable(self) -> list[str]:
        """Give the roles whose gauge is dead, and has a fallback."""
        dead = {role: g for role, g in self.gauges.items() if g.state in ("fault", "stale")}
        return [role for role, gauge in dead.items() if gauge.setup.fallback]

    def fall_back(self) -> None:
        for role in self.replaceable:
            live = self.gauges[role]
            assert live.setup.fallback is not None
            self.gauges[role] = BenchGauge(live.setup.fallback, self.now)
            self.gauges[role].stands_in_for = live

    def take_back(self) -> None:
        """Go back to the gauges that are alive again. Call this when a bearing is taken up."""
        for role, gauge in self.gauges.items():
            if (live := gauge.stands_in_for) and live.state in ("live", "keyed"):
                self.gauges[role] = live

    def listen(self, closely: Collection[str]) -> None:
        """Listen to those roles at their full rate, and now and then to the others.

        The first call opens the ports, so that they do not hold up the first frame.
        """
        if self._connections is None:
            instruments = self.bench.instruments
            self._connections = Connections(instruments, self.receive, recorder=self._recorder)
            self.participants = self._connections.participants
        self._connections.pace.relaxed = self.gauges.keys() - closely

    def now(self) -> float:
        """Give the seconds on the clock by which readings are timed."""
        return time.perf_counter()

    def clock(self) -> float:
        """Give the seconds on the clock of the procedure's timers."""
        return self.now()

    def receive(self, role: str, reports: Sequence[Report]) -> None:
        self._queue.append((role, self.now(), reports))

    def drain(self) -> Iterator[tuple[str, Report]]:
        """Give what has come in since the last call, in order. Each gauge hears its own."""
        for _ in range(len(self._queue)):
            role, arrived, reports = self._queue.popleft()
            for report in reports:
                if isinstance(report, Reading) and report.unit not in units_of(role):
                    report = _wrong_unit(role, report.unit)
                if role in DIALS and interrupts(report):  # it may have been replugged
                    self._dials_proven_at = None
                gauge = self.gauges[role]
                (gauge.stands_in_for or gauge).hear(report, arrived)
                if not gauge.stands_in_for:
                    yield role, report
