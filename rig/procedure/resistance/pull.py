"""A pull measures the resistance at one place. A captured and a typed pull share this code."""

from collections.abc import Sequence
from dataclasses import dataclass

from msgspec.structs import replace

from rig.log.model.gauges import PULL, GaugeUsed, Readings
from rig.log.model.steps import Pulled
from rig.procedure.gauges.fitness import ResistanceGauge
from rig.procedure.gauges.station import Station
from rig.procedure.resistance.conditions import ambient, ambient_gauges, range_in_words
from rig.procedure.resistance.spec import ResistanceSpec
from rig.procedure.step import Choices, Outcome, Step, choose
from rig.procedure.view import Action, GaugeUnit, PlaceView, RingView, Sketch
from rig_drivers.units import find_unit
from rig_text import figure, phrase, phrase_in

_TURNS = {
    90: phrase("The position is a quarter turn clockwise from the first pull."),
    180: phrase("The position is half a turn clockwise from the first pull."),
    270: phrase("The position is three quarters of a turn clockwise from the first pull."),
}


@dataclass(frozen=True)
class PullRequest:
    spec: ResistanceSpec
    place: float = 0.0
    pulled: tuple[PlaceView, ...] = ()
    why: str = ""  # it is wanted, if that is not plain
    follows: bool = False  # straight on another pull, so that the zero may be kept
    encoder: tuple[float, float] | None = None  # its reading at the first place, and its sense
    before: Sequence[float] = ()  # the resistances so far
    turn_first: bool = False  # the bearing is still to be seated, and no step of its own says so


def resistance_gauge(station: Station, spec: ResistanceSpec) -> ResistanceGauge:
    return ResistanceGauge(station, spec.window, spec.lever)


def gauge_unit(gauge: GaugeUsed, base: str, factor: float, resolution: float) -> GaugeUnit:
    """Its readings and `resolution` are in `base`. `factor` leads on to the tolerance's unit."""
    named = find_unit(gauge.unit)
    if named and named.base == base:
        return GaugeUnit(gauge.unit, named.factor * factor, resolution / named.factor)
    return GaugeUnit(base, factor, resolution)


class PullStep(Step):
    _shows: GaugeUnit | None = None  # once it is known

    def __init__(
        self, stage: str, station: Station, request: PullRequest, choices: Choices
    ) -> None:
        self._stage = stage
        self._key = f"{stage}.pull"
        self._request = request
        self._spec = request.spec
        self._scale = resistance_gauge(station, request.spec)
        self._warnings: tuple[str, ...] = (request.why,) if request.why else ()
        freely = phrase("Slides freely") if self._spec.straight else phrase("Turns freely")
        self._choices = {
            **choices,
            Action.FREE: (freely, self._turns_freely),
            Action.OFF_SCALE: (phrase("Off the scale"), self._off_the_scale),
        }
        self._labels = {action: label for action, (label, _) in self._choices.items()}

    @property
    def _title(self) -> str:
        request = self._request
        spec = self._spec
        if request.turn_first:
            return phrase("Turn the bearing 2 or 3 times clockwise, then pull")
        if spec.places == 1:
            return phrase_in("instruction", "Pull")
        count = len(request.pulled)
        anew = request.place not in (p.degrees for p in request.pulled)
        number = count + 1
        total = spec.places
        if spec.straight:
            where = spec.where(request.place)
            if not anew:
                return phrase("Slide to {where}, then pull again", where=where)
            if number > total:
                return phrase("Slide to {where}, then pull", where=where)
            return phrase(
                "Slide to {where} (position {number} of {total}), then pull",
                where=where,
                number=number,
                total=total,
            )
        if not request.pulled:
            return phrase("Pull at position {number} of {total}", number=number, total=total)
        if not anew:
            return phrase("Turn the ring back, then pull again")
        if number > total:
            return phrase("Turn the ring to the next position, then pull")
        return phrase(
            "Turn the ring to position {number} of {total}, then pull", number=number, total=total
        )

    @property
    def _where(self) -> tuple[str, ...]:
        if self._spec.straight or not self._request.pulled:
            return ()
        degrees = round(self._request.place) % 360
        if not degrees:
            return (phrase("Turn the ring to where you made the first pull."),)
        if usual := [line for at, line in _TURNS.items() if abs(degrees - at) <= 5]:
            return tuple(usual)
        angle = figure(f"{degrees}°")
        return (phrase("The position is {angle} clockwise from the first pull.", angle=angle),)

    def _unit(self, base: str) -> GaugeUnit:
        gauge = self._scale.gauge.identify()
        return gauge_unit(gauge, base, self._scale.factor(base), self._resolution(base))

    def _resolution(self, base: str) -> float:
        return self._scale.gauge.resolution(base)

    def _how(self, unit: str) -> str:
        if lever := self._scale.lever(unit):
            return phrase(
                "Pull at a right angle to the lever, {length} from the axis.",
                length=figure(f"{lever:g} mm"),
            )
        if unit == "Nm":
            return phrase("Turn the ring clockwise.")
        return phrase("Pull in line with the rail.")

    def _sketch(self, unit: str | None) -> Sketch | None:
        """The sketch is shown only before the first pull. Then the ring's places need the room."""
        lever = unit == "N" and not self._request.pulled and self._scale.usual_lever
        return Sketch("lever", figure(f"{lever:g} mm")) if lever else None

    def _ring(self, now: float | None = None) -> RingView | None:
        request = self._request
        spec = self._spec
        if spec.places == 1:
            return None
        return RingView(request.pulled, request.place, now, spec.straight)

    @property
    def _so_far(self) -> Sequence[float]:
        """Give the resistances of this assembly."""
        return self._request.before

    @property
    def _how_fast(self) -> tuple[str, ...]:
        if not (speeds := self._spec.speeds):
            return ()
        return (phrase("Turn the ring at {range}.", range=range_in_words(speeds)),)

    def _turns_freely(self) -> Outcome:
        free = Pulled(self._stage, (), 0.0, 0.0, 0.0, "typed", free=True)
        against = [value for value in self._so_far if value > self._spec.lower / 2]
        if self._spec.straight:
            question = phrase("Are you sure that the cassette slides freely now?")
            yes = phrase("Yes, it slides freely")
        else:
            question = phrase("Are you sure that the bearing turns freely now?")
            yes = phrase("Yes, it turns freely")
        return self._unless_contradicted(free, against, question, yes)

    def _off_the_scale(self) -> Outcome:
        window = self._spec.window
        beyond = Pulled(
            self._stage,
            (),
            0.0,
            0.0,
            0.0,
            "typed",
            window=window,
            arcs=((self._request.place, 0.0, 0.0),),
            off_scale=True,
        )
        against = [value for value in self._so_far if value <= window.upper]
        question = phrase("Are you sure that the reading is off the scale now?")
        return self._unless_contradicted(
            beyond, against, question, phrase("Yes, it is off the scale")
        )

    def _unless_contradicted(
        self, word: Pulled, against: Sequence[float], question: str, yes: str
    ) -> Outcome:
        if not against:
            return word
        unit = self._shows or GaugeUnit(self._spec.window.unit, 1.0)
        return choose(
            f"{self._stage}.contradiction",
            phrase(
                "You have just measured {value}", value=unit.amount(against[-1], self._spec.window)
            ),
            [question],
            (phrase("No, go on pulling"), lambda: self),
            (yes, lambda: word),
        )

    def _measured(
        self, unit: str, resistance: float, uncertainty: float, readings: Readings
    ) -> Pulled:
        instrument = self._scale.gauge.identify()
        # The bench's lever may not be the one that was used.
        settings = {key: text for key, text in instrument.settings.items() if key != "lever"}
        if lever := self._scale.lever(unit):
            settings["lever"] = f"{lever:g} mm"
        instrument = replace(instrument, settings=settings)
        encoder = self._scale.encoder if readings.angles else None
        beside = [encoder, *(one for one in ambient_gauges(self._scale.station) if one.reading)]
        return Pulled(
            self._stage,
            (instrument, *(gauge.identify() for gauge in beside if gauge)),
            resistance,
            uncertainty,
            self._scale.systematic(resistance, unit),
            "typed" if self._scale.gauge.typed else "gauge",
            window=self._spec.window,
            gauge_unit=unit,
            factor=self._scale.factor(unit),
            trace={PULL: readings},
            conditions=ambient(self._scale.station),
            resolution=self._resolution(unit),
        )
