"""A live gauge is zeroed in software. The capture of a pull then starts and ends by itself."""

import math
from bisect import bisect_left
from dataclasses import asdict
from typing import Literal

from msgspec.structs import replace

from rig import measure
from rig.errors import InputError
from rig.log.model.events import Refused
from rig.log.model.gauges import PULL, Readings
from rig.log.model.steps import Condition, Departure, Pulled
from rig.measure.capture import PullCapture
from rig.procedure.gauges.station import NoReadingError, Station, Zero, interrupts
from rig.procedure.gauges.typed import far_off
from rig.procedure.resistance.conditions import SPEED, range_in_words, speed_of
from rig.procedure.resistance.encoder_track import EncoderTrack
from rig.procedure.resistance.pull import PullRequest, PullStep
from rig.procedure.step import Choices, Outcome
from rig.procedure.view import Action, Meter, Prompt
from rig.setup.roles import gauge_name
from rig_drivers.readings import Reading, Report
from rig_text import figure, joined, phrase, phrase_in, sentences

# Shares of the target.
_AT_REST = 0.03  # below this, the gauge counts as let go
_CLOSES = 0.02  # the rest after release may be this far from the zero
_LOADED = 0.2  # a steady reading above this may be a pull, not a zero

_STEADY_FOR = 0.5  # seconds
_STEADY_WITHIN = 0.25  # of the value

_SPEED_OVER = 1.0  # seconds
_FASTER = phrase("▲ Go faster")
_SLOWER = phrase("▼ Go slower")


class CapturedPull(PullStep):
    _phase: Literal["ready", "zeroing", "pulling"] = "ready"
    _capture: PullCapture
    _zero: Reading
    _raw_to_window: float
    _track: EncoderTrack | None = None
    _load: float | None = None  # a steady reading that is too large for a zero
    _was_questioned = False

    def __init__(
        self, stage: str, station: Station, request: PullRequest, choices: Choices
    ) -> None:
        super().__init__(stage, station, request, choices)
        gauge = self._scale.gauge
        gauge.zero = gauge.zero if request.follows else None
        if gauge.zero:
            self._listen(gauge.zero)

    @property
    def reads(self) -> tuple[str, ...]:
        # The load rises before the ring breaks away, which leaves the encoder time to speed up.
        return ("resistance", "angle") if self.in_motion else ("resistance",)

    @property
    def in_motion(self) -> bool:
        return self._phase == "pulling" and self._capture.state == "pulling"

    def prompt(self) -> Prompt:
        if self._phase == "pulling":
            return self._pull_prompt()
        zeroing = self._phase == "zeroing"
        warnings = self._warnings
        actions = self._labels
        if self._load is not None:
            warnings = (
                phrase("There is a load on the gauge. Remove the load, or zero the gauge itself."),
            )
            actions = {Action.TARE: phrase("Zero with this load")}
        return Prompt(
            f"{self._key}.zero",
            phrase("Hold still: waiting for a steady zero")
            if zeroing
            else phrase("Zero the gauge"),
            (phrase("Hook the gauge on. Hold it in the direction of the pull, with no load."),),
            enter=None if zeroing else phrase_in("key", "Zero"),
            picture=Meter(
                self._spec.window, self._unzeroed(), live=True, ring=self._ring(), unit=self._shows
            ),
            warnings=warnings,
            actions=actions,
            sketch=self._sketch(reading.unit if (reading := self._scale.gauge.reading) else None),
        )

    def _pull_prompt(self) -> Prompt:
        window = self._spec.window
        capture = self._capture
        reading = self._scale.gauge.reading
        value = abs(self._convert(reading)) if reading else None
        moving = self.in_motion
        tone = window.side_of(value) if moving and value and self._is_steady() else "neutral"
        seconds, values = (capture.seconds, capture.values) if moving else ((), ())
        how_long = phrase("Pull slowly and evenly for about 5 seconds, then let go.")
        if self._track and self._spec.places > 1 and not self._request.pulled:
            how_long = phrase("Pull evenly for about 5 seconds, or for a whole turn. Then let go.")
        ring = self._ring(self._track.place if self._track else None)
        return Prompt(
            f"{self._key}.pull",
            phrase("Keep pulling, then let go") if moving else self._title,
            (*self._where, self._how(self._zero.unit), how_long, *self._live_speed()),
            enter=None,
            picture=Meter(
                window, value, tone, True, None, seconds, values, ring=ring, unit=self._shows
            ),
            warnings=self._warnings,
            actions={Action.REPEAT: phrase("Zero again")}
            | {a: label for a, label in self._labels.items() if a is not Action.OTHER},
            sketch=None if moving else self._sketch(self._zero.unit),
        )

    def _live_speed(self) -> tuple[str, ...]:
        speeds = self._spec.speeds
        seconds = self._capture.seconds
        if not (speeds and self._track and self.in_motion and seconds):
            return self._how_fast
        lately = [max(seconds[-1] - _SPEED_OVER, seconds[0]), seconds[-1]]
        speed = (
            speed_of(Readings((), lately, self._track.angles_at(lately)), [(lately[0], lately[1])])
            or 0.0
        )
        cure = _FASTER if speed < speeds[0] else _SLOWER if speed > speeds[1] else "✓"
        now = phrase(
            "Speed {speed} rpm ({range})",
            speed=figure(f"{speed:.1f}"),
            range=range_in_words(speeds),
        )
        return (joined((now, cure), "  "),)

    def enter(self, text: str) -> Outcome:
        if self._phase == "ready":
            if missing := self._missing():
                raise NoReadingError(missing)
            self._scale.check()
            self._phase = "zeroing"
        return self.tick()

    def act(self, action: Action) -> Outcome:
        if action in self._choices:
            return self._choices[action][1]()
        if self._load is not None:
            self._scale.gauge.tare = self._load
            self._load = None
            return None
        return self._start_again()

    def tick(self) -> Outcome:
        if self._phase != "ready" and (missing := self._missing()):
            lost = phrase("{gauge}: the readings stopped. Pull again.", gauge=gauge_name(missing))
            return self._start_again(lost)
        if self._phase == "zeroing" and (reading := self._scale.gauge.reading):
            self._try_zero(reading)
        return None

    def hear(self, role: str, report: Report) -> Outcome:
        if self._phase != "pulling" or role not in ("resistance", "angle" if self._track else ""):
            return None
        if not isinstance(report, Reading):
            message = sentences(phrase("That pull does not count."), getattr(report, "message", ""))
            return self._start_again(message) if interrupts(report) else None
        if self._track and role == "angle":
            self._track.add(report, keep_from=next(iter(self._capture.seconds), -math.inf))
        elif report.unit != self._zero.unit:
            return self._start_again(phrase("The gauge's unit changed. Pull again."))
        else:
            self._capture.add(report.time, self._convert(report))
        return self._finish() if self._capture.state == "done" else None

    def _missing(self) -> str | None:
        if self._scale.gauge.reading is None:
            return "resistance"
        encoder = self._scale.encoder
        return "angle" if encoder and encoder.reading is None else None

    def _try_zero(self, reading: Reading) -> None:
        gauge = self._scale.gauge
        target = self._spec.window.target / self._scale.factor(reading.unit)
        at_rest = max(_AT_REST * target, 1.5 * reading.resolution)
        seconds = [r.time for r in gauge.recent]
        values = [r.value for r in gauge.recent]
        if (rest := measure.find_rest(seconds, values, at_rest)) is None:
            return
        if min(abs(rest.zero - gauge.tare), abs(rest.zero)) > _LOADED * target:
            self._load = rest.zero
            return
        gauge.zero = Zero(reading._replace(value=rest.zero), rest.noise)
        self._warnings = ()
        self._listen(gauge.zero)

    def _listen(self, zero: Zero) -> None:
        self._zero = zero.reading
        self._raw_to_window = self._scale.factor(zero.reading.unit)
        self._shows = self._unit(zero.reading.unit)
        target = self._spec.window.target
        factor = self._raw_to_window
        digit = 1.5 * zero.reading.resolution * factor
        noise = zero.noise * factor
        self._capture = PullCapture(
            max(_AT_REST * target, digit, 5 * noise), max(_CLOSES * target, digit, 2 * noise)
        )
        if encoder := self._scale.encoder:
            self._track = EncoderTrack(self._request.encoder, encoder.reading)
        self._phase = "pulling"
        self._load = None

    def _is_steady(self) -> bool:
        """The start and the release of a pull say nothing of the preload."""
        seconds = self._capture.seconds
        values = self._capture.values
        lately = values[bisect_left(seconds, seconds[-1] - _STEADY_FOR) :]
        return max(lately) - min(lately) < _STEADY_WITHIN * abs(lately[-1])

    def _convert(self, reading: Reading) -> float:
        return (reading.value - self._zero.value) * self._raw_to_window

    def _unzeroed(self) -> float | None:
        reading = self._scale.gauge.reading
        try:
            if reading and not self._shows:
                self._shows = self._unit(reading.unit)
            return abs(reading.value) * self._scale.factor(reading.unit) if reading else None
        except InputError:  # no lever: Enter says so
            return None

    def _start_again(self, *warnings: str) -> Outcome:
        self._phase = "ready"
        self._warnings = warnings
        self._load = None
        self._scale.gauge.zero = None
        return None

    def _finish(self) -> Pulled | Refused:
        capture = self._capture
        place = self._request.place
        seconds = [time - capture.seconds[0] for time in capture.seconds]
        angles = self._track.angles_at(capture.seconds) if self._track else []
        readings = Readings(capture.values, seconds, angles)
        if self._track:
            turned = measure.analyse_turned(seconds, capture.values, angles, self._spec.places)
            pull = turned.pull
        else:
            pull = measure.as_uneven_ring(measure.analyse_pull(seconds, capture.values))
        speed = speed_of(readings, pull.used)
        speeds = self._spec.speeds
        found = pull.problems
        if speed is not None and speeds and not (found or speeds[0] <= speed <= speeds[1]):
            wanted = range_in_words(speeds)
            if speed < speeds[0]:
                found = (phrase("That was too slow. Pull again, at {range}.", range=wanted),)
            else:
                found = (phrase("That was too fast. Pull again, at {range}.", range=wanted),)
        doubt = None if found else self._doubt(pull.running)
        # A loose bearing is common, so a low value is only remarked on.
        if doubt and pull.running > self._spec.upper and not self._was_questioned:
            self._was_questioned = True
            found = (sentences(doubt, phrase("If the value is right, pull again.")),)
        if problems := self._problems(found):
            return Refused(self._key, problems, {PULL: readings})
        pulled = replace(
            self._measured(self._zero.unit, pull.running, pull.uncertainty, readings),
            warnings=(*pull.warnings, *filter(None, [doubt])),
            arcs=((place, pull.running, pull.detrended),),
            departures=(Departure(**asdict(pull.departure), place=place),)
            if pull.departure
            else (),
            breakaway=pull.breakaway,
            zero=self._zero.value,
            rest=capture.rest,
            used=pull.used,
        )
        if speed is not None:
            pulled = replace(
                pulled, conditions=(Condition(SPEED, speed, "rpm"), *pulled.conditions)
            )
        return self._track.placed(pulled, turned) if self._track else pulled

    def _doubt(self, resistance: float) -> str | None:
        """The first pull on an assembly is held against the target, as a typed one is."""
        window = self._spec.window
        if self._request.before or not far_off(resistance, window.target):
            return None
        if resistance < window.target and self._scale.gauge.is_proven:
            return None
        unit = self._unit(self._zero.unit)
        far = phrase(
            "{value} is far from the target, {target}.",
            value=unit.amount(resistance, window),
            target=unit.amount(window.target, window),
        )
        return sentences(far, phrase("Compare it with the gauge's display, and check the lever."))

    def _problems(self, of_the_trace: tuple[str, ...]) -> tuple[str, ...]:
        """After a refusal the next capture starts by itself, unless the zero is in doubt."""
        capture = self._capture
        zero = self._scale.gauge.zero
        if capture.timed_out:
            self._start_again()
            return of_the_trace or (
                phrase("The pull lasted more than 60 s. Pull for a shorter time, then let go."),
            )
        if not capture.closes:
            rest = self._unit(self._zero.unit).amount(capture.rest, self._spec.window)
            self._start_again()
            drifted = phrase("After release the gauge shows {value}, not zero.", value=rest)
            return (sentences(drifted, phrase("Remove all load, zero the gauge, and pull again.")),)
        if of_the_trace and zero:
            self._listen(zero)
        return of_the_trace
