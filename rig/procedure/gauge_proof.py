"""One gauge is followed along its whole chain, from the bytes to the torque.

1. The lever is measured. Its length in the bench file is not shown first, so that nobody copies it.
2. The gauge reads a reference: those of the bench file, or else whatever is at hand.
3. With that reference still on, the reading is compared with the gauge's display.
4. The reference is taken off, which shows a gauge in peak mode.

Only a reference can make a gauge pass. A display that agrees proves nothing about the gauge
itself, and a pass would end the doubts that an earlier failure has raised.
"""

import math
import re
from collections.abc import Callable
from dataclasses import replace

from msgspec import structs

from rig import figures
from rig.errors import InputError
from rig.log.model.events import Checked
from rig.log.model.gauges import Comparison
from rig.procedure.gauge_check import GaugeCheck, check_of, mismatch_in
from rig.procedure.gauges.fitness import SLOWEST_FOR_A_PULL
from rig.procedure.gauges.mismatch import USUAL_UNITS, Mismatch, explain, stated_unit
from rig.procedure.gauges.station import BenchGauge, NoReadingError, Station
from rig.procedure.gauges.typed import Queries
from rig.procedure.step import Outcome, Question, Step
from rig.procedure.view import Field, Prompt, Reference
from rig.setup.bench import CheckPlan
from rig.setup.fields import Amount
from rig.setup.units import parse_quantity, parse_unit, split_quantity
from rig_drivers.protocol import PEAK_MODE
from rig_drivers.readings import Reading
from rig_text import figure, phrase

SKIP = "skip"

# These are assumptions on what a shop has at hand. They find mistakes, and are no calibration.
_REFERENCE_WITHIN = 0.02
_FEELER_WITHIN = 0.01  # mm more
_MOST_ALLOWED = 0.15  # of the reference, however coarse the gauge seems
_LEAST_DIVISIONS = 10
_THINNEST = 0.2  # mm
_TAPE_WITHIN = 0.01
_DISPLAY_WITHIN = 0.01


class GaugeProof(Step):
    """This step ends with a check for the log, or sets `is_left` if nothing was proven."""

    def __init__(
        self, station: Station, gauge: BenchGauge, operator: str, repeats: int, lever: float | None
    ) -> None:
        """`lever` is the length in mm, if it has just been measured."""
        self._station = station
        self._gauge = gauge
        self._role = gauge.setup.role
        self._operator = operator
        self._repeats = repeats
        self._queries = Queries(phrase("Look again. If it is right, give the same answer again."))
        self._check: Checked | None = None
        self._applied: Reference | None = None
        self._zero: Reading | None = None
        self._loaded: Reading | None = None
        self._taken: Reading | None = None  # from the last press of the data key
        self._remarks: list[str] = []
        self.lever = lever
        self.mismatch: Mismatch | None = None
        self.is_left = False
        has_lever = gauge.setup.metrology.lever and "N" in self._bases
        self._step = self._lever_step() if has_lever and not lever else self._reference_step()

    @property
    def _bases(self) -> list[str]:
        recent = self._gauge.recent
        return [recent[-1].unit] if recent else sorted(self._gauge.setup.measures & {*USUAL_UNITS})

    def prompt(self) -> Prompt:
        prompt = self._step.prompt()
        if self._gauge.keyed and isinstance(self._step, GaugeCheck):
            press = phrase("Press the gauge's data key, and then go on.")
            prompt = replace(prompt, lines=(*prompt.lines, press), entry=None)
        # A gauge's standing is no news here, but a fault is.
        is_out = self._gauge.state in ("fault", "stale")
        return replace(prompt, warnings=(self._gauge.view().trouble,) if is_out else ())

    def enter(self, text: str) -> Outcome:
        if text.casefold() == SKIP:
            return self._finish() if self._has_failed else self._leave()
        if isinstance(self._step, GaugeCheck):
            return self._read_reference(text)
        return self._step.enter(text)

    def _ask(
        self, name: str, title: str, lines: list[str], label: str, then: Callable[[str], Outcome]
    ) -> Step:
        key = f"check.{self._role}.{name}"
        entry = Field(label) if label else None
        prompt = Prompt(key, title, tuple(lines), phrase("OK"), entry, reference=self._applied)
        return Question(prompt, then)

    def _comparison(self, unit: str, comparison: Comparison) -> Checked:
        return check_of(self._station, self._gauge, self._operator, unit, (comparison,))

    # The lever

    def _lever_step(self) -> Step:
        lines = [phrase("Measure from the bearing's axis to the point where the hook pulls.")]
        label = phrase("Length in mm")
        return self._ask("lever", phrase("Measure the lever"), lines, label, self._take_lever)

    def _take_lever(self, text: str) -> Outcome:
        metrology = self._gauge.setup.metrology
        stated = metrology.lever
        assert stated is not None
        measured = _above_zero(text, "mm", "mm")
        play = metrology.lever_tolerance.at(stated) if metrology.lever_tolerance else 0.0
        allowed = max(play, _TAPE_WITHIN * measured)
        check = self._comparison("mm", Comparison(measured, allowed, (stated,)))
        cause = phrase(
            "The lever is {measured} long, but the bench file says {stated}.",
            measured=figure(f"{measured:g} mm"),
            stated=figure(f"{stated:g} mm"),
        )
        self._queries.question(measured, cause if check.verdict == "fail" else None)
        self.lever = measured
        if check.verdict == "fail":
            self._fail(check, Mismatch(cause, ("lever", f"{measured:g} mm")))
            return self._finish()
        self._step = self._reference_step()
        return None

    # The reference

    def _reference_step(self) -> Step:
        if self._gauge.setup.metrology.check:
            return GaugeCheck(self._station, self._gauge, self._operator, self._repeats)
        lines = [
            phrase("Take a feeler gauge or a gauge block, such as 0.5 mm.")
            if self._bases == ["mm"]
            else phrase("Take a known weight near the usual load, such as 2 kg."),
            phrase("If you have none, leave the answer empty."),
        ]
        title = phrase("Which reference do you have?")
        is_a_length = self._bases == ["mm"]
        label = (
            phrase("Its size, with the unit") if is_a_length else phrase("Its mass, with the unit")
        )
        return self._ask("reference", title, lines, label, self._take_reference)

    def _take_reference(self, text: str) -> Outcome:
        if not text:
            return self._compare_display() if self._gauge.live else self._leave()
        bases = self._bases
        spelling = split_quantity(text)[1]
        base = (
            parse_unit(spelling, *dict.fromkeys([*bases, *["N"] * ("Nm" in bases)])).base
            if spelling
            else bases[0]
        )
        reference = Amount(_above_zero(text, base), base, " ".join(split_quantity(text)))
        if base in bases:
            return self._use(reference)

        def hang(arm: str) -> Outcome:
            length = _above_zero(arm, "mm", "mm")
            torque = reference.value * length / 1000
            return self._use(Amount(torque, "Nm", f"{torque:.4g} Nm"), length)

        title = phrase("How far from the axis will the weight hang?")
        lines = [phrase("The arm must be level.")]
        self._step = self._ask("arm", title, lines, phrase("Length in mm"), hang)
        return None

    def _use(self, reference: Amount, arm: float | None = None) -> Outcome:
        size, base, _ = reference
        metrology = self._gauge.setup.metrology
        division = metrology.resolution.value if metrology.resolution else 0.0
        if size < max(_LEAST_DIVISIONS * division, _THINNEST if base == "mm" else 0.0):
            self._step = self._reference_step()
            raise InputError(phrase("That is too small to prove this gauge. Take a larger one."))
        allowed = _REFERENCE_WITHIN * size + self._gauge.resolution(base)
        allowed += metrology.accuracy.at(size) if metrology.accuracy else 0.0
        allowed += _FEELER_WITHIN if base == "mm" else 0.0
        plan = CheckPlan.model_construct(
            references=(reference,), allowed=Amount(min(allowed, _MOST_ALLOWED * size), base)
        )
        self._step = GaugeCheck(
            self._station, self._gauge, self._operator, self._repeats, plan=plan, arm=arm
        )
        return None

    def _read_reference(self, text: str) -> Outcome:
        applied = self._step.prompt().reference
        if self._gauge.keyed:
            text = self._pressed()
        elif self._gauge.typed and text:
            text = split_quantity(text)[0]  # at the bench, the number comes without its unit
        check = self._step.enter(text)
        if applied and not applied.value:
            self._zero = self._gauge.reading
        if not isinstance(check, Checked):
            return None
        self._check = structs.replace(check, causes=())
        self._applied = applied
        self._loaded = self._gauge.reading
        self.mismatch = mismatch_in(check, self._gauge)
        return self._finish() if self._gauge.typed else self._compare_display()

    def _pressed(self) -> str:
        recent = self._gauge.recent
        if not recent or recent[-1] is self._taken:
            raise InputError(phrase("No reading has arrived. Press the data key first."))
        self._taken = recent[-1]
        return f"{recent[-1].value:.9f} {recent[-1].unit}"

    # The display

    def _latest(self) -> Reading:
        if (reading := self._taken if self._gauge.keyed else self._gauge.reading) is None:
            raise NoReadingError(self._role)
        return reading

    def _compare_display(self) -> Outcome:
        reading = self._latest()
        frame = _as_text(self._station.participants[self._role].frame)
        lines = [
            phrase(
                "The gauge sends {frame}, which is read as {value}.",
                frame=frame,
                value=self._in_its_own_unit(reading),
            )
        ]
        if rate := self._gauge.live and self._gauge.rate:
            lines.append(phrase("Readings a second: {rate}.", rate=figure(f"{rate:.3g}")))
            if self._role == "resistance" and rate < SLOWEST_FOR_A_PULL:
                self._remarks.append(phrase("The gauge sends too few readings for a pull."))
        if not self._applied:
            lines.append(phrase("Put a steady load on the gauge, or push its tip in."))
        lines.append(phrase("If it has no display, leave the answer empty."))
        title = phrase("What does the gauge's own display show?")
        label = phrase("The number and the unit on the display")
        self._step = self._ask("display", title, lines, label, self._take_display)
        return None

    def _in_its_own_unit(self, reading: Reading) -> str:
        """A unit that the gauge has sent is known by its last digit, which is a power of ten."""

        def fits(name: str) -> bool:
            power = math.log10((reading.resolution or 1) / parse_unit(name, reading.unit).factor)
            return math.isclose(power, round(power), abs_tol=1e-6)

        sent = filter(fits, USUAL_UNITS[reading.unit])
        name = stated_unit(self._gauge.setup) or next(sent, reading.unit)
        factor = parse_unit(name, reading.unit).factor
        decimals = figures.decimals_of(reading.resolution / factor)
        return figure(f"{reading.value / factor:z.{decimals}f} {name}")

    def _take_display(self, text: str) -> Outcome:
        reading = self._latest()
        if text:
            self._judge_display(text, reading)
        if not (self._applied and self._zero and self._loaded):
            return self._finish()
        if reading.unit == "mm" and self._loaded.value < self._zero.value:
            self._remarks.append(
                phrase("The sign is reversed: the reading falls when the tip is pushed in.")
            )
        self._applied = replace(self._applied, value=0.0)
        title = phrase("Take the reference away")
        self._step = self._ask("release", title, [], "", self._take_release)
        return None

    def _judge_display(self, text: str, reading: Reading) -> None:
        number, unit = split_quantity(text)
        if not unit:  # the unit that we expect is not suggested, since it is what is in doubt
            raise InputError(phrase("Type the unit too, as the display shows it."))
        if not (shown := parse_quantity(text, reading.unit)):
            raise InputError(phrase("Zero is the same in every unit. Put a load on the gauge."))
        allowed = max(_DISPLAY_WITHIN * abs(shown), min(2.5 * reading.resolution, abs(shown) / 4))
        # A pull counts in either direction, so its sign does no harm.
        is_pull = self._role == "resistance"
        value = math.copysign(reading.value, shown) if is_pull else reading.value
        check = self._comparison(reading.unit, Comparison(shown, allowed, (value,), unit))
        differs = phrase(
            "The display shows {shown}, but {value} is read.",
            shown=figure(f"{number} {unit}"),
            value=self._in_its_own_unit(reading),
        )
        # After a failed reference, a display that differs is no surprise.
        is_news = check.verdict == "fail" and not self._has_failed
        self._queries.question(shown, differs if is_news else None)
        if value != reading.value:
            self._remarks.append(phrase("The sign is reversed, which does not matter for a pull."))
        if check.verdict == "pass":
            self._blame_the_gauge()
            return
        mismatch = explain(self._gauge.setup, reading.unit, value / shown, unit)
        if self._check and not self._has_failed and value * shown > 0:
            self._remarks.append(differs)  # the reference has the last word on the size
        else:
            self._fail(check, mismatch or self.mismatch or Mismatch(differs))

    def _blame_the_gauge(self) -> None:
        """No scale may hide that the gauge's own display is wrong."""
        correction = self.mismatch.correction if self.mismatch else None
        if self._has_failed and not (correction and correction[0] == "unit"):
            self._remarks.append(
                phrase("The display agrees with the reading. Check the reference and the gauge.")
            )
            self.mismatch = self.mismatch and Mismatch(self.mismatch.cause)

    def _take_release(self, _: str) -> Outcome:
        assert self._zero is not None
        assert self._loaded is not None
        reading = self._latest()
        left = abs(reading.value - self._zero.value)
        half = abs(self._loaded.value - self._zero.value) / 2
        holds = left > half > 0
        self._queries.question("held", phrase("The reading has not gone back.") if holds else None)
        if holds:
            check = self._comparison(reading.unit, Comparison(0.0, half, (left,)))
            self._remarks += [self.mismatch.cause] if self.mismatch else []
            self._fail(check, Mismatch(PEAK_MODE.message))
        return self._finish()

    # The end

    @property
    def _has_failed(self) -> bool:
        return self._check is not None and self._check.verdict == "fail"

    def _fail(self, check: Checked, mismatch: Mismatch) -> None:
        """The log gets the first comparison that has failed."""
        if not self._has_failed:
            self._check = check
        self.mismatch = mismatch

    def _leave(self) -> Outcome:
        self.is_left = True
        return None

    def _finish(self) -> Outcome:
        if self._check is None:
            return self._leave()
        if self._bases == ["N"] and self._role == "resistance" and not self.lever:
            self._remarks.append(
                phrase("The bench file has no lever. Measure the lever of each part file yourself.")
            )
        causes = [self.mismatch.cause] if self.mismatch else []
        return structs.replace(self._check, lever=self.lever, causes=(*causes, *self._remarks))


def _above_zero(text: str, base: str, assumed_unit: str | None = None) -> float:
    if (value := parse_quantity(text, base, assumed_unit)) <= 0:
        raise InputError(phrase("The value must be more than zero."))
    return value


def _as_text(heard: bytes) -> str:
    """Show the last whole line of text, or else the bytes in hexadecimal."""
    if not re.fullmatch(rb"[ -~\r\n\t\x02\x03]*", heard):
        return heard.hex(" ")
    lines = re.findall(rb"[^\r\n]+[\r\n]+", heard) or [heard]
    return repr(lines[-1])[1:]
