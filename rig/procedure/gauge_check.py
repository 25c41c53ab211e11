"""A gauge is checked against known references, through its real driver, unit and lever."""

import uuid
from collections.abc import Callable, Sequence
from dataclasses import replace

from msgspec import structs

from rig import figures
from rig.errors import InputError
from rig.log.bench.store import BenchLog
from rig.log.model.events import Check, Checked, Event, checked_gauge
from rig.log.model.gauges import Comparison
from rig.log.model.job import only
from rig.log.model.records import Subject
from rig.log.reader import Reader
from rig.log.recall import recall_after
from rig.procedure.gauges.mismatch import Mismatch, explain
from rig.procedure.gauges.station import BenchGauge, NoReadingError, Station
from rig.procedure.gauges.typed import TypedNumbers
from rig.procedure.loop import StepLoop
from rig.procedure.step import Choices, Outcome, Question, Step
from rig.procedure.view import Action, Prompt, Reference
from rig.setup.bench import CheckPlan, GaugeSetup
from rig.setup.fields import Amount
from rig.setup.roles import WRENCH, gauge_name, is_the_shops
from rig.setup.units import parse_unit, split_quantity
from rig_text import figure, phrase, phrase_in, sentences

_MOST_NAMED = 6
_KILOGRAM = parse_unit("kg", "N").factor
_USUAL_ARM = 500.0  # mm, as an example where the bench has no lever


def update_standing(station: Station, log: Reader) -> None:
    """Tell each gauge when it was last checked, and whether it failed."""
    bench = station.bench
    for gauge in station.gauges.values():
        now = gauge.identify()
        name = now.known_as(bench.name).casefold()
        own = (
            check
            for check in log.checks(newest_first=True)
            if (checked_gauge(check).casefold(), check.subject.simulated) == (name, bench.simulated)
        )
        last = next(own, None)
        gauge.check_failed = last is not None and last.event.verdict == "fail"
        gauge.checked_at = None
        # Set up otherwise, it is not the gauge that was checked.
        if last and (then := last.event.instrument).driver == now.driver and not then.rescaled(now):
            gauge.checked_at = last.time
            gauge.checked_digit = last.event.digit
        needs_proof = takes_a_reference(gauge.setup) and not bench.is_the_demos
        gauge.is_unproven = needs_proof and gauge.checked_at is None


def takes_a_reference(setup: GaugeSetup) -> bool:
    """Say whether a weight or a gauge block can prove this gauge."""
    is_read_here = setup.instrument is not None or bool(setup.typed_unit)
    return is_read_here and setup.role != WRENCH and bool(setup.measures & {"N", "Nm", "mm"})


def check_subject(check: Checked, station: Station) -> Subject:
    """A check is logged with the gauge's name in place of a serial number."""
    return Subject(uuid.uuid4().hex, "", check.name, station.bench.simulated)


def checkable(station: Station) -> list[BenchGauge]:
    return [gauge for gauge in station.gauges.values() if gauge.setup.metrology.check]


def findings_of(entry: Check, log: Reader, most: int | None = _MOST_NAMED) -> list[str]:
    check = entry.event
    lines = []
    for one in check.comparisons:
        unit = one.written_in or check.unit
        size = parse_unit(unit, check.unit).factor
        reference, error, allowed = (
            figures.amount(value / size, unit, 10 * one.allowed / size)
            for value in (one.reference, one.error, one.allowed)
        )
        lines.append(
            phrase(
                "{reference}: the error is {error}, and {allowed} is allowed.",
                reference=reference,
                error=error,
                allowed=allowed,
            )
        )
    if check.lever and check.unit != "mm":
        lines.append(
            phrase("The lever was measured as {length}.", length=figure(f"{check.lever:g} mm"))
        )
    lines += check.causes
    if check.verdict == "fail":
        lines += recall_after(log, entry).in_words(most)
    return lines


class GaugeCheck(Step):
    """This step takes a reading with nothing on, and one with the reference, for each reference."""

    def __init__(
        self,
        station: Station,
        gauge: BenchGauge,
        operator: str,
        repeats: int = 1,
        leave: Callable[[], Outcome] = lambda: None,
        plan: CheckPlan | None = None,
        arm: float | None = None,
    ) -> None:
        """Without a `plan`, the references are those of the bench file.

        `arm` is where a weight hangs for a torque, in mm, if that is not on the lever.
        """
        plan = plan or gauge.setup.metrology.check
        assert plan is not None
        self._station = station
        self._gauge = gauge
        self._plan = plan
        self._operator = operator
        self._wanted = [reference for reference in plan.references for _ in range(repeats)]
        self._leave = leave
        self._arm = arm or gauge.setup.metrology.lever or _USUAL_ARM
        self._readings: list[float] = []
        self._zero: float | None = None if gauge.live else 0.0
        self._numbers = (
            None
            if gauge.live
            else TypedNumbers(
                gauge.setup.typed_unit,
                "N",
                "Nm",
                "mm",
                keyed=gauge.keyed and gauge.setup.role != WRENCH,
            )
        )

    @property
    def reads(self) -> tuple[str]:
        return (self._gauge.setup.role,)

    @property
    def _next(self) -> Amount:
        return self._wanted[min(len(self._readings), len(self._wanted) - 1)]

    @property
    def reference(self) -> float:
        return self._next.value

    def act(self, action: Action) -> Outcome:
        return self._leave()

    def prompt(self) -> Prompt:
        value = 0.0 if self._zero is None else self.reference
        reference = Reference(self._gauge.setup.role, value, self._plan.unit)
        return replace(
            self._instruction(),
            actions={Action.BACK: phrase("Skip this gauge")},
            reference=reference,
        )

    def _instruction(self) -> Prompt:
        role = self._gauge.setup.role
        unit = self._plan.unit
        lines = [self._which_check()]
        what = figure(self._next.as_written)
        if self._zero is None:
            if is_the_shops(role):
                title = phrase("Bring the gauge to zero")
            elif unit == "mm":
                title = phrase("Rest the dial gauge's tip on a flat surface")
            else:
                title = phrase("Take all load off the gauge")
            return Prompt(
                f"check.{role}.zero", title, tuple(lines), phrase_in("gauge check", "Zero")
            )
        if role == WRENCH and self._numbers:
            title = phrase("Test the wrench at {torque}", torque=what)
            entry = self._numbers.field(phrase("Tester"), "reading")
            lines.append(phrase("Use a torque tester, and type what the tester shows."))
            return Prompt(f"check.{role}.typed", title, tuple(lines), phrase("OK"), entry)
        if unit != "mm":
            title = phrase("Attach the weight for {load}", load=what)
            lines += self._as_a_mass()
        elif self._plan is not self._gauge.setup.metrology.check:
            title = phrase("Put the {length} reference under the tip", length=what)
        elif is_the_shops(role):
            title = phrase("Measure the {length} gauge block", length=what)
        else:
            title = phrase("Slide the {length} gauge block under the tip", length=what)
        if self._numbers is None:
            return Prompt(f"check.{role}.read", title, tuple(lines), phrase("Take the reading"))
        lines.append(
            phrase("Zero the gauge first, and then type what it shows.")
            if self._gauge.typed
            else phrase("Zero the gauge first.")
        )
        entry = self._numbers.field(phrase("Reading"), "reading", role)
        return Prompt(f"check.{role}.typed", title, tuple(lines), phrase("OK"), entry)

    def _as_a_mass(self) -> list[str]:
        if self._plan.unit == "N":
            if split_quantity(self._next.as_written)[1].lower() in ("kg", "g", "lb", "lbs", "oz"):
                return []
            mass = figure(f"{self.reference / _KILOGRAM:.4g} kg")
            return [phrase("That is a mass of {mass}.", mass=mass)]
        return [
            phrase(
                "That is a mass of {mass} at {length} from the axis.",
                mass=figure(f"{self.reference / _KILOGRAM / (self._arm / 1000):.4g} kg"),
                length=figure(f"{self._arm:g} mm"),
            )
        ]

    def _which_check(self) -> str:
        gauge = sentences(gauge_name(self._gauge.setup.role), self._gauge.setup.metrology.id)
        if not self._wanted[1:]:
            return phrase("Gauge check: {gauge}.", gauge=gauge)
        number = len(self._readings) + 1
        total = len(self._wanted)
        return phrase(
            "Gauge check: {gauge} ({number} of {total}).", gauge=gauge, number=number, total=total
        )

    def enter(self, text: str) -> Outcome:
        value, unit = (
            (self._numbers.parse(text), self._numbers.base) if self._numbers else self._read()
        )
        if self._zero is None:
            self._zero = value
            return None
        reading = round(abs(value - self._zero) * self._factor(unit), 9)
        if self._numbers:
            off = abs(reading - self.reference) > self._plan.allowed.at(self.reference)
            doubt = phrase("With this reading, the gauge would fail the check.") if off else None
            self._numbers.question(value, doubt)
        elif reading < self.reference / 20 and not self._is_in_another_unit(reading, unit):
            raise InputError(
                sentences(
                    phrase(
                        "The reading has not changed. Put the reference on, then take the reading."
                    ),
                    phrase("If it is on, check that the gauge is not in peak mode."),
                )
            )
        self._readings.append(reading)
        self._zero = 0.0 if self._numbers else None
        return self._check() if len(self._readings) == len(self._wanted) else None

    def _is_in_another_unit(self, reading: float, unit: str) -> bool:
        """A dial in inches moves by a 25th of the reference, which is not the same as no change."""
        has_moved = reading > 5 * self._gauge.resolution(unit) * self._factor(unit)
        return has_moved and explain(self._gauge.setup, unit, reading / self.reference) is not None

    def _read(self) -> tuple[float, str]:
        if (latest := self._gauge.reading) is None:
            raise NoReadingError(self._gauge.setup.role)
        allowed = self._plan.allowed.at(self.reference) / self._factor(latest.unit)
        return self._gauge.settled(allowed).value, latest.unit

    def _factor(self, unit: str) -> float:
        """Give the factor from the gauge's unit to that of the references."""
        if unit == self._plan.unit:
            return 1.0
        if unit == "N" and (lever := self._gauge.setup.metrology.lever):
            return lever / 1000
        raise InputError(
            f"{self._station.bench.place}: the gauge reports {unit}, but its references are in "
            f"{self._plan.unit}. Give them in {unit}{', or give the lever' if unit == 'N' else ''}."
        )

    def _check(self) -> Checked:
        taken: dict[Amount, list[float]] = {}
        for reference, reading in zip(self._wanted, self._readings, strict=True):
            taken.setdefault(reference, []).append(reading)
        comparisons = tuple(
            Comparison(
                reference.value,
                round(self._plan.allowed.at(reference.value), 9),
                tuple(readings),
                split_quantity(reference.as_written)[1],
            )
            for reference, readings in taken.items()
        )
        check = check_of(self._station, self._gauge, self._operator, self._plan.unit, comparisons)
        every = self._plan.every
        mismatch = mismatch_in(check, self._gauge)
        return structs.replace(
            check,
            hours=every.total_seconds() / 3600 if every else None,
            causes=(mismatch.cause,) if mismatch else (),
        )


def check_of(
    station: Station,
    gauge: BenchGauge,
    operator: str,
    unit: str,
    comparisons: tuple[Comparison, ...],
) -> Checked:
    instrument = structs.replace(gauge.identify(), warnings=gauge.status.warnings)
    return Checked(
        instrument, unit, comparisons, operator, station.bench.name, digit=gauge.last_digit
    )


def mismatch_in(check: Checked, gauge: BenchGauge) -> Mismatch | None:
    """Give the usual mistake that explains a failed check, if one does."""
    if check.verdict == "pass":
        return None
    worst = check.worst
    base = gauge.recent[-1].unit if gauge.recent else min(gauge.setup.measures)
    return explain(gauge.setup, base, 1 + worst.error / worst.reference)


class SingleCheck(StepLoop):
    """This checks one gauge away from the bench's own loop, and logs the check."""

    def __init__(self, station: Station, log: BenchLog) -> None:
        """Its `step` is set once the gauge has answered, since that decides what is asked."""
        super().__init__(station)
        self.step = Question(Prompt("check.connecting", "", enter=None), lambda _: None)
        self._log = log
        self.check: Check | None = None

    def take(self, event: Event) -> None:
        if isinstance(event, Checked):
            entry = self._log.append(check_subject(event, self.station), event)
            [self.check] = only(Checked, [entry])


class CheckRound:
    """Between two bearings, the technician checks each gauge that has references."""

    def __init__(self, station: Station, log: Reader) -> None:
        self._station = station
        self._log = log
        self._steps: list[Step] = []

    @property
    def step(self) -> Step | None:
        return self._steps[0] if self._steps else None

    def choices(self, operator: Callable[[], str]) -> Choices:
        def begin() -> None:
            self._steps = [
                GaugeCheck(self._station, gauge, operator(), leave=self._go_on)
                for gauge in checkable(self._station)
            ]

        return {Action.CHECK: (phrase("Check gauges"), begin)} if checkable(self._station) else {}

    def show(self, check: Check) -> None:
        """The check is in the log now, so its result takes the place of its steps."""
        update_standing(self._station, self._log)
        name = check.event.instrument.id or gauge_name(check.event.instrument.role)
        has_passed = check.event.verdict == "pass"
        prompt = Prompt(
            "check.result",
            phrase("{gauge} has passed its check", gauge=name)
            if has_passed
            else phrase("{gauge} has failed its check", gauge=name),
            tuple(findings_of(check, self._log)),
            enter=phrase("Go on"),
            tone="good" if has_passed else "bad",
        )
        self._steps[0] = Question(prompt, lambda _: self._go_on())

    def _go_on(self) -> None:
        del self._steps[0]


def refuse_unchecked(gauges: Sequence[BenchGauge]) -> None:
    for gauge in gauges:
        if gauge.setup.metrology.overdue == "refuse" and (trouble := gauge.check_trouble):
            raise InputError(
                phrase(
                    "{gauge}: {trouble} Check the gauges first.",
                    gauge=gauge_name(gauge.setup.role),
                    trouble=trouble,
                )
            )
