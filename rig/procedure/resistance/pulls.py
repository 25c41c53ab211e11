"""The pulls on one assembly are combined into what the screen shows and the record keeps."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from rig.adjust import evenness
from rig.adjust.assembly import Assembly, combine
from rig.adjust.guard import Judgement, judge
from rig.adjust.tries import Try
from rig.adjust.wording import torque
from rig.log.model.events import Entry
from rig.log.model.results import Result, RingDetails, Verdict
from rig.log.model.steps import Decided, Pulled
from rig.procedure.resistance.arcs import Arcs, Irregular, sort_arcs
from rig.procedure.resistance.pull import gauge_unit
from rig.procedure.resistance.spec import ResistanceSpec
from rig.procedure.view import (
    GaugeUnit,
    PlaceView,
    Tone,
)
from rig_text import phrase, plural, sentences

OFF_THE_SCALE = phrase("It is too tight for the gauge to show.")
_TIGHTER = 1.15  # times the mean
_STEP = 1.35  # times, from the lowest to the highest within one arc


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
    def events(self) -> list[Pulled]:
        return [entry.event for entry in self.entries]

    @cached_property
    def arcs(self) -> Arcs:
        return sort_arcs(self.events)

    @property
    def unread(self) -> bool:
        """Say whether there is only the technician's word that it is far too loose or too tight."""
        return self.events[-1].unread

    @property
    def off_scale(self) -> bool:
        return self.events[-1].off_scale

    @property
    def rests_on_one_reading(self) -> bool:
        first, *others = self.events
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
            for a in self.arcs.counted
        ]

    @cached_property
    def combined(self) -> Assembly:
        return combine(self.tries, self.spec.places, rule=self.spec.rule)

    @property
    def shown(self) -> str:
        if self.unread:
            return phrase("off the scale") if self.off_scale else self.spec.freely
        return self.amount(self.combined.resistance)

    @cached_property
    def unit(self) -> GaugeUnit:
        for pull in reversed(self.events):
            if pull.instruments and pull.gauge_unit:
                alike = (one for one in self.events if one.gauge_unit == pull.gauge_unit)
                finest = min(one.resolution for one in alike)
                return gauge_unit(pull.instruments[0], pull.gauge_unit, pull.factor, finest)
        return GaugeUnit(self.spec.window.unit, 1.0)

    def amount(self, resistance: float) -> str:
        return self.unit.amount(resistance, self.spec.window)

    @cached_property
    def on_the_screen(self) -> "Pulls":
        return replace(self, in_the_gauges_unit=True)

    def _of_the_ring(self, resistance: float) -> str:
        if self.in_the_gauges_unit:
            return self.amount(resistance)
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

    @cached_property
    def fault(self) -> str | None:
        """Say why the bearing cannot pass, whatever its mean."""
        spec = self.spec
        mean = self.combined.resistance
        for arc in self.arcs.recurred:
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
        amount = self.amount if self.in_the_gauges_unit else self.spec.amount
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
            for arc in self.arcs.set_aside
        ]
        twice = [
            phrase("It turns unevenly at {where}, in two pulls.", where=where(arc.spot))
            for arc in self.arcs.recurred
        ]
        uneven = (
            () if self.combined.partial else evenness.remarks(ring, self.spec, self._of_the_ring)
        )
        return tuple(dict.fromkeys((*once, *(() if self.fault else (*twice, *uneven)))))

    def decide(self, verdict: Verdict, reason: str | None = None, by: str | None = None) -> Decided:
        stage = self.events[-1].stage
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

    @property
    def _levels(self) -> list[tuple[float, float]]:
        """Give the resistance and the position of each place, and of what recurred in an arc."""
        ring = self.combined.ring
        recurred = self.arcs.recurred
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
    def places(self) -> tuple[PlaceView, ...]:
        window = self.spec.window
        ring = self.combined.ring
        return tuple(
            PlaceView(
                place.degrees,
                self.unit.digits(place.resistance, window),
                window.side_of(place.resistance),
            )
            for place in (ring.places if ring else ())
        )

    def result(self, verdict: Verdict) -> Result:
        combined = self.combined
        places = combined.ring.places if combined.ring else ()
        breakaways = [pull.breakaway for pull in self.events if pull.breakaway]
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
            if any(p.source == "typed" and not p.unread for p in self.events)
            else self.events[-1].source,
            events=tuple(entry.seq for entry in self.entries),
            ring=ring,
        )

    def _covered(self, count: int) -> str:
        if count == 1:
            return phrase("one place only")
        if self.combined.partial:
            return plural("{count} place only", "{count} places only", count)
        if any(abs(pull.turned) >= 330 for pull in self.events):
            return phrase("a whole turn")
        if self.spec.straight:
            return plural("{count} place along the rail", "{count} places along the rail", count)
        return plural("{count} place round the ring", "{count} places round the ring", count)
