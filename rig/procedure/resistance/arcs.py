"""A pull covers arcs of the ring. This module says which arcs of one assembly count.

An arc with a snag, a climb or a sag is pulled again. If that comes again it is the ring, and both
count in full. If not it was the hand or a crumb, and the first is set aside.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from rig.adjust.ring import apart
from rig.log.model.steps import Pulled

_OFF_SCALE = 2.0  # times the target. Only the adviser gets this figure, and no record
_SAME_SPOT = 20.0  # degrees
_WELL_INSIDE = 3.0  # degrees from either end of what a pull counted


@dataclass(frozen=True)
class Arc:
    place: float
    resistance: float
    uncertainty: float
    systematic: float


@dataclass(frozen=True)
class Irregular:
    arc: Arc
    spot: float  # its own place, as far as that is known
    lowest: float
    highest: float


@dataclass
class Arcs:
    counted: list[Arc] = field(default_factory=list)
    pending: list[Irregular] = field(default_factory=list)  # not yet pulled again
    recurred: list[Irregular] = field(default_factory=list)
    set_aside: list[Irregular] = field(default_factory=list)


def sort_arcs(pulls: Sequence[Pulled]) -> Arcs:
    """A pull with no reading overrules the pulls before, and is overruled by any after."""
    arcs = Arcs()
    for pull in pulls[-1:] if pulls[-1].unread else [one for one in pulls if not one.unread]:
        _take(arcs, pull)
    return arcs


def unchecked_place(pulls: Sequence[Pulled]) -> float | None:
    """Give the place where a pull was off the scale, if none has been read there since."""
    for at, pull in enumerate(pulls):
        for place, _, _ in pull.arcs if pull.off_scale else ():
            if not any(not later.unread and _crosses(later, place) for later in pulls[at + 1 :]):
                return place
    return None


def _take(arcs: Arcs, pull: Pulled) -> None:
    def near(one: Irregular, others: Sequence[Irregular]) -> bool:
        return any(apart(one.spot, other.spot) <= _SAME_SPOT for other in others)

    own, irregular = _arcs_of(pull)
    before = arcs.pending
    arcs.pending = []
    for earlier in before:
        if near(earlier, irregular):
            arcs.recurred.append(earlier)
        else:
            (arcs.set_aside if _crosses(pull, earlier.spot) else arcs.pending).append(earlier)
    for one in irregular:
        (arcs.recurred if near(one, arcs.recurred) else arcs.pending).append(one)
    held = [one.arc for one in (*arcs.pending, *arcs.recurred)]
    gone = [one.arc for one in arcs.set_aside if one.arc not in held]
    arcs.counted = [arc for arc in arcs.counted if arc not in gone] + own


def _crosses(pull: Pulled, spot: float) -> bool:
    if pull.spans is None:  # with no encoder, it was pulled where it was asked for
        return any(apart(place, spot) < 1 for place, _, _ in pull.arcs)
    return any(
        (spot - start - _WELL_INSIDE) % 360 <= length - 2 * _WELL_INSIDE
        for start, length in pull.spans
    )


def _arcs_of(pull: Pulled) -> tuple[list[Arc], list[Irregular]]:
    if pull.off_scale and pull.window:
        far_too_tight = _OFF_SCALE * pull.window.target
        return [Arc(0.0, far_too_tight, far_too_tight / 20, 0.0)], []
    # A pull in log format 1 has no place.
    listed = pull.arcs or [(0.0, pull.resistance, pull.uncertainty)]
    own = [Arc(place, level, u, pull.systematic) for place, level, u in listed]
    if pull.departures and len(own) == 1:
        own = [replace(own[0], resistance=pull.departures[0].overall)]

    def nearest(place: float) -> Arc:
        return min(own, key=lambda arc: apart(arc.place, place))

    return own, [Irregular(nearest(d.place), d.place, d.lowest, d.highest) for d in pull.departures]
