"""The pulls on one assembly are combined into what the screen shows and the record keeps."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from math import isclose
from statistics import fmean

from rig.adjust import evenness
from rig.adjust.assembly import Assembly, combine
from rig.adjust.guard import Judgement, judge, most_pulls
from rig.adjust.tries import Try
from rig.adjust.wording import torque
from rig.log.model.events import Entry
from rig.log.model.job import only
from rig.log.model.results import Result, RingDetails, Verdict
from rig.log.model.steps import Decided, Pulled, Repeated, StepEvent
from rig.procedure.gauges.station import Station
from rig.procedure.resistance.arcs import Arcs, Irregular, sort_arcs, unchecked_place
from rig.procedure.resistance.captured_pull import CapturedPull
from rig.procedure.resistance.pull import PullRequest, gauge_unit
from rig.procedure.resistance.spec import ResistanceSpec
from rig.procedure.resistance.typed_pull import TypedPull
from rig.procedure.review import concession
from rig.procedure.step import Choices, Context, Outcome, Step, choose
from rig.procedure.view import (
    Action,
    GaugeUnit,
    Meter,
    PlaceView,
    Prompt,
    RingView,
    SettingsView,
    Tone,
    TryView,
)
from rig_text import phrase, plural, sentences

OFF_THE_SCALE = phrase("It is too tight for the gauge to show.")
_FAR_OFF = 1.2  # times a limit: beyond it, a snag or a sag makes no difference to what comes next
_TIGHTER = 1.15  # times the mean
_STEP = 1.35  # times, from the lowest to the highest within one arc


def turn_prompt(key: str) -> Prompt:
    lines = (
        phrase("Make full turns, to settle the bearing and spread the grease."),
        phrase("If you feel a tight spot, report it in the menu."),
    )
    title = phrase("Turn the bearing 2 or 3 times clockwise")
    return Prompt(key, title, lines, actions={Action.BINDS: ""})


def _title(tone: Tone, value: str) -> str:
    match tone:
        case "low":
            return phrase("Too loose: {value}", value=value)
        case "high":
            return phrase("Too tight: {value}", value=value)
        case "good":
            return phrase("Good: {value}", value=value)
        case "bad":
            return phrase("Uneven: {value}", value=value)
    return phrase("Too near the limit: {value}", value=value)


def pull_step(
    stage: str, station: Station, request: PullRequest, choices: Choices | None = None
) -> Step:
    """Make the step for a pull on whatever gauge the bench has."""
    kind = TypedPull if station.gauges["resistance"].typed else CapturedPull
    return kind(stage, station, request, choices or {})


@dataclass(frozen=True)
class Pulls:
    """These are the pulls since the bearing was last changed."""

    entries: Sequence[Entry[Pulled]]
    spec: ResistanceSpec
    setting: float = 0.0
    number: int = 0  # of the assembly
    measured: float | None = None  # its stack's thickness
    in_the_gauges_unit: bool = False  # for the screen; a record has the part file's unit

    @cached_property
    def _pulls(self) -> list[Pulled]:
        return [entry.event for entry in self.entries]

    @cached_property
    def _arcs(self) -> Arcs:
        return sort_arcs(self._pulls)

    @property
    def unread(self) -> bool:
        """Say whether there is only the technician's word that it is far too loose or too tight."""
        return self._pulls[-1].unread

    @property
    def off_scale(self) -> bool:
        return self._pulls[-1].off_scale

    @property
    def rests_on_one_reading(self) -> bool:
        first, *others = self._pulls
        return not others and (first.source == "gauge" or len(first.readings.values) < 2)

    @property
    def tries(self) -> list[Try]:
        return [
            Try(
                self.setting,
                a.resistance,
                a.uncertainty,
                a.systematic,
                a.place,
                self.number,
                self.measured,
            )
            for a in self._arcs.counted
        ]

    @cached_property
    def combined(self) -> Assembly:
        return combine(self.tries, self.spec.places, rule=self.spec.rule)

    @property
    def shown(self) -> str:
        if self.unread:
            return phrase("off the scale") if self.off_scale else self.spec.freely
        return self._amount(self.combined.resistance)

    @cached_property
    def _unit(self) -> GaugeUnit:
        for pull in reversed(self._pulls):
            if pull.instruments and pull.gauge_unit:
                alike = (one for one in self._pulls if one.gauge_unit == pull.gauge_unit)
                finest = min(one.resolution for one in alike)
                return gauge_unit(pull.instruments[0], pull.gauge_unit, pull.factor, finest)
        return GaugeUnit(self.spec.window.unit, 1.0)

    def _amount(self, resistance: float) -> str:
        return self._unit.amount(resistance, self.spec.window)

    @cached_property
    def on_the_screen(self) -> "Pulls":
        return replace(self, in_the_gauges_unit=True)

    def _of_the_ring(self, resistance: float) -> str:
        if self.in_the_gauges_unit:
            return self._amount(resistance)
        return torque(resistance, self.spec.window.unit)

    @cached_property
    def judgement(self) -> Judgement:
        return judge(self.combined, self.spec.lower, self.spec.upper)

    @property
    def tone(self) -> Tone:
        tone = self.spec.window.side_of(self.combined.resistance)
        if tone != "good":
            return tone
        return "bad" if self.fault else "good" if self.judgement == "inside" else "doubt"

    def goes_on(self, entries: Sequence[Entry[StepEvent]]) -> bool:
        """Say whether to pull on, whatever the value. After "Pull again", that is all round."""
        since = self.entries[0].seq
        asked = any(entry.seq > since for entry in only(Repeated, entries))
        in_doubt = self._in_doubt or unchecked_place(self._pulls) is not None
        return not self.unread and (in_doubt or (asked and self.combined.partial))

    @property
    def _in_doubt(self) -> bool:
        """Say whether an arc showed something that must be pulled for again."""
        lower, upper = self.spec.lower / _FAR_OFF, self.spec.upper * _FAR_OFF
        return any(arc.highest > lower and arc.lowest < upper for arc in self._arcs.pending)

    @cached_property
    def fault(self) -> str | None:
        """Say why the bearing cannot pass, whatever its mean."""
        spec = self.spec
        mean = self.combined.resistance
        for arc in self._arcs.recurred:
            if spec.most_variation is None:
                bad = arc.highest > min(evenness.TIGHT_SPOT * mean, _STEP * arc.lowest)
            else:
                bad = self._spread > spec.most_variation
            if bad:
                values = self._in_words(arc)
                if arc.highest > _TIGHTER * mean:
                    return phrase(
                        "A tight spot at {where}: from {lowest} to {highest}, in two pulls.",
                        **values,
                    )
                return phrase(
                    "A sudden change at {where}: from {lowest} to {highest}, in two pulls.",
                    **values,
                )
        whole = None if self.combined.partial else self.combined.ring
        return evenness.fault(whole, spec, self._of_the_ring)

    def _in_words(self, arc: Irregular) -> dict[str, str]:
        amount = self._amount if self.in_the_gauges_unit else self.spec.amount
        lowest, highest = map(amount, (arc.lowest, arc.highest))
        return {"where": self.spec.where(arc.spot), "lowest": lowest, "highest": highest}

    @property
    def remarks(self) -> tuple[str, ...]:
        where = self.spec.where
        ring = self.combined.ring
        once = [
            sentences(
                phrase(
                    "The pull at {where} went from {lowest} to {highest}.", **self._in_words(arc)
                ),
                phrase("That did not happen again, so it does not count."),
            )
            for arc in self._arcs.set_aside
        ]
        twice = [
            phrase("It turns unevenly at {where}, in two pulls.", where=where(arc.spot))
            for arc in self._arcs.recurred
        ]
        uneven = (
            () if self.combined.partial else evenness.remarks(ring, self.spec, self._of_the_ring)
        )
        return tuple(dict.fromkeys((*once, *(() if self.fault else (*twice, *uneven)))))

    def accept(self, otherwise: tuple[str, StepEvent]) -> Outcome:
        """The mean of positions that are all out of limits is no pass by habit."""
        passed = self.decide("pass")
        if not passed.results[0].no_place_within:
            return passed
        lowest, highest = map(self._amount, self.range)
        return choose(
            f"{passed.stage}.uneven",
            phrase("No position is within the tolerance"),
            [
                phrase(
                    "The values go from {lowest} to {highest}. "
                    "Only their mean is within the tolerance.",
                    lowest=lowest,
                    highest=highest,
                )
            ],
            (otherwise[0], lambda: otherwise[1]),
            (phrase("Pull again"), lambda: Repeated(passed.stage)),
            (phrase("Accept the mean. The certificate will say so"), lambda: passed),
        )

    def is_to_be_conceded(self, entries: Sequence[Entry[StepEvent]]) -> bool:
        """Say whether the last pulls were made only because a concession was asked for."""
        repeats = [entry for entry in only(Repeated, entries) if entry.seq > self.entries[0].seq]
        return bool(repeats) and repeats[-1].event.to_concede

    def request(self, *, follows: bool, to_concede: bool = False) -> PullRequest:
        """Ask for the next pull. If it directly `follows` the last, the zero is kept."""
        combined = self.combined
        last = self._pulls[-1]
        place = combined.ring.next_place if combined.ring else 0.0
        why = ""
        if self.unread:
            read = [entry for entry in self.entries if not entry.event.unread]
            if not (read and self.off_scale):
                return PullRequest(self.spec)
            going_on = replace(self, entries=read).request(follows=False)
            return replace(going_on, place=unchecked_place(self._pulls) or 0.0, why="", before=())
        if (unchecked := unchecked_place(self._pulls)) is not None:
            place = unchecked
            why = phrase("Pull once more where the reading was off the scale.")
        elif self._in_doubt:
            place = self._arcs.pending[0].spot
            why = phrase("Start before that position, and pull through it again.")
        elif not combined.partial and self.judgement == "again":
            why = phrase(
                "{value} is too near the limit. This is pull {number} of at most {most}.",
                value=self.shown,
                number=combined.pulls + 1,
                most=most_pulls(combined),
            )
        warnings = sentences(*last.warnings, why) if follows else ""
        if not follows and combined.partial and self.judgement != "again":
            warnings = phrase("Pull at the other positions first. A decision needs all of them.")
        if to_concede and combined.partial and combined.ring:
            warnings = plural(
                "A concession needs the whole ring, so {count} more pull is needed.",
                "A concession needs the whole ring, so {count} more pulls are needed.",
                max(self.spec.places - len(combined.ring.places), 1),
            )
        encoder = next((pull.encoder for pull in self._pulls if pull.encoder), None)
        before = tuple(arc.resistance for arc in self._arcs.counted)
        return PullRequest(self.spec, place, self._places, warnings, follows, encoder, before)

    def view(self, setting: str) -> TryView:
        tone: Tone = "doubt" if self._only_the_mean_is_good else self.tone
        return TryView(setting, self.shown, "neutral" if self.judgement == "again" else tone)

    @property
    def _only_the_mean_is_good(self) -> bool:
        return self.tone == "good" and self.result("fail").no_place_within

    def review(
        self,
        key: str,
        lines: Sequence[str],
        enter: str,
        *warnings: str,
        settings: SettingsView | None = None,
    ) -> Prompt:
        last = self._pulls[-1]
        tone = self.tone
        title = _title(self.tone, self.shown)
        if self._only_the_mean_is_good:
            title = phrase("Only the mean is good: {value}", value=self.shown)
            tone = "doubt"
        meter = Meter(
            self.spec.window,
            None if self.unread else self.combined.resistance,
            tone,
            uncertainty=self.combined.uncertainty,
            seconds=last.readings.seconds,
            values=last.readings.values,
            used=last.used,
            settings=settings,
            partial=self.combined.partial,
            ring=RingView(self._places, straight=self.spec.straight) if self._places[1:] else None,
            unit=self._unit,
        )
        details = [] if self.unread else [self._in_full, *self._weighting]
        remarks = () if tone in ("low", "high") else self.on_the_screen.remarks
        said = () if last.departures else last.warnings
        warnings = tuple(dict.fromkeys((*warnings, *said, *remarks)))
        return Prompt(
            key,
            title,
            tuple(lines),
            enter=enter,
            tone=tone,
            picture=meter,
            warnings=warnings,
            details=tuple(details),
            pressed_by_itself=(None,) if tone == "good" and not warnings else (),
        )

    @property
    def _weighting(self) -> list[str]:
        ring = self.combined.ring
        plain = fmean(place.resistance for place in ring.places) if ring else None
        if plain is None or isclose(plain, self.combined.resistance, rel_tol=1e-4):
            return []
        return [phrase("The mean is weighted by the share of the ring that each position covers.")]

    @property
    def _in_full(self) -> str:
        result = self.result("fail")
        value = phrase("{label}: {value}.", label=result.label, value=result.amount)
        return sentences(value, result.round_the_ring)

    def decide(self, verdict: Verdict, reason: str | None = None, by: str | None = None) -> Decided:
        stage = self._pulls[-1].stage
        if self.unread:  # there is no value to record
            free = phrase("It slides freely.") if self.spec.straight else phrase("It turns freely.")
            return Decided(stage, (), OFF_THE_SCALE if self.off_scale else sentences(free, reason))
        results = [self.result(verdict)]
        if (wanted := self.spec.variation) and not self.combined.partial:
            own = "pass" if wanted.admits(self._spread) else verdict
            results.append(wanted.result(self._spread, own, source=results[0].source))
        return Decided(stage, tuple(results), reason, by)

    def undecided(self) -> list[Result]:
        return [] if self.unread else [self.result("unjudged")]

    def concession(self, context: Context) -> Choices:
        """Nobody can grant a concession on part of the ring, or with no value."""
        if self.unread or context.station.bench.may_concede == ():
            return {}
        if self.combined.partial:
            again = Repeated(self._pulls[-1].stage, to_concede=True)
            return {Action.CONCEDE: (phrase("Concession"), lambda: again)}
        return concession(context, self.shown, partial(self.decide, "concession"))

    @property
    def _levels(self) -> list[tuple[float, float]]:
        """Give the resistance and the position of each place, and of what recurred in an arc."""
        ring = self.combined.ring
        recurred = self._arcs.recurred
        places = [(p.resistance, p.degrees) for p in ring.places] if ring else []
        within = [(level, arc.spot) for arc in recurred for level in (arc.lowest, arc.highest)]
        return [*(places or [(self.combined.resistance, 0.0)]), *within]

    @property
    def range(self) -> tuple[float, float]:
        return min(self._levels)[0], max(self._levels)[0]

    @property
    def _spread(self) -> float:
        return round(self.range[1] - self.range[0], 12)

    @property
    def _places(self) -> tuple[PlaceView, ...]:
        window = self.spec.window
        ring = self.combined.ring
        return tuple(
            PlaceView(
                place.degrees,
                self._unit.digits(place.resistance, window),
                window.side_of(place.resistance),
            )
            for place in (ring.places if ring else ())
        )

    def result(self, verdict: Verdict) -> Result:
        combined = self.combined
        places = combined.ring.places if combined.ring else ()
        breakaways = [pull.breakaway for pull in self._pulls if pull.breakaway]
        (lowest, lowest_at) = min(self._levels)
        (highest, highest_at) = max(self._levels)
        ring = RingDetails(
            len(self.entries),
            max(breakaways, default=None),
            tuple((p.degrees, p.resistance) for p in places) or ((0.0, combined.resistance),),
            self._covered(len(places) or 1),
            (*filter(None, [self.fault]), *self.remarks),
            lowest,
            self.spec.where(lowest_at),
            highest,
            self.spec.where(highest_at),
        )
        return self.spec.wanted.result(
            combined.resistance,
            verdict,
            uncertainty=combined.uncertainty,
            source="typed"
            if any(p.source == "typed" and not p.unread for p in self._pulls)
            else self._pulls[-1].source,
            events=tuple(entry.seq for entry in self.entries),
            ring=ring,
        )

    def _covered(self, count: int) -> str:
        if count == 1:
            return phrase("one place only")
        if self.combined.partial:
            return plural("{count} place only", "{count} places only", count)
        if any(abs(pull.turned) >= 330 for pull in self._pulls):
            return phrase("a whole turn")
        if self.spec.straight:
            return plural("{count} place along the rail", "{count} places along the rail", count)
        return plural("{count} place round the ring", "{count} places round the ring", count)
