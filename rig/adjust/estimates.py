"""What finished bearings show of the part, without the adviser's assumptions.

Near the target, an assembly's position is its bearing's ideal, plus a smooth function of its
resistance, plus an error. The ideals scatter round the centre of their lot, and may follow what
was measured on the parts. Each setting was chosen from the readings before it, which would bias a
least-squares line. It does not bias the likelihood, so the estimates are sampled from that.

An assembly that is far from the target counts only as "at least that far". Leaving it out would
make the large change that followed it look like a flat curve.
"""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from statistics import median
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from rig.adjust.assembly import SAME_SETTING, Assembly
from rig.adjust.curves import Array
from rig.adjust.dimensions import A_SLIP
from rig.adjust.history import TriedBearing
from rig.adjust.scale import scale_of
from rig.setup.parts.wire_race import WireRace

FEWEST_ESTIMATED = 5  # bearings
FEWEST_CHANGED = 3  # of them, that were measured near the target at two settings
_FEWEST_SPARE = 4  # bearings beyond one for each lot; with fewer, the lots are pooled
_NEAR = 0.5, 2.0  # times the target
_SLIP = 1e-3  # the chance of a far reading where the model has none
_FAMILY_MISFIT = 0.02  # of the slope, since no real curve is exactly one of the family
_WALKERS, _STEPS, _SETTLING = 40, 320, 120

# The logarithm of the relative slope per mm; the curve's bend; the scatter of ideals, and of
# assemblies, in mm; the logarithm of the share by which a bearing leaves the common curve; and
# how strongly the ideal follows the measurement of the parts.
_LOWEST = np.array([np.log(0.2), -1.5, 0.0, 0.0, np.log(0.01), -2.0])
_HIGHEST = np.array([np.log(300), 2.5, 0.5, 0.1, np.log(0.3), 2.0])


class Estimate(NamedTuple):
    """A value and its 95 % interval."""

    value: float
    low: float
    high: float


@dataclass(frozen=True)
class Estimates:
    slope: Estimate  # Nm per mm at the target, without a sign
    centre: Estimate  # mm: the setting that is right for the mean bearing
    scatter: Estimate  # mm: the standard deviation of the right setting within a lot
    repeatability: Estimate  # mm: the standard deviation of assemblies with one setting
    unforeseen: float  # mm: what is left of the scatter once the parts are measured
    reading: float  # mm: the usual uncertainty of a resistance, as a setting


def estimates_of(
    recipe: WireRace, bearings: Sequence[TriedBearing], lots: Sequence[Hashable]
) -> Estimates | None:
    """Give None if too few bearings show the slope. The same bearings give the same estimates."""
    target = recipe.resistance.target
    near = [(one, lot) for one, lot in zip(bearings, lots, strict=True) if _near(one, target)]
    changed = sum(_was_changed(_near(one, target)) for one, _ in near)
    if changed < FEWEST_CHANGED or len(near) < FEWEST_ESTIMATED:
        return None
    model = _Model(recipe, [one for one, _ in near], [lot for _, lot in near])
    rng = np.random.default_rng(0)
    draws = _sample(lambda values: model.fit(values)[0], rng)
    _, centre, centre_doubt = model.fit(draws)
    rate, _, left, repeat, _, follows = draws.T
    foreseen = follows**2 * model.touch_squares / rng.chisquare(model.touch_freedom, len(draws))
    centre_doubt = np.sqrt(centre_doubt**2 + foreseen * model.gauged.mean() / len(near))
    return Estimates(
        _estimate(target * np.exp(rng.normal(rate, _FAMILY_MISFIT))),
        _estimate(model.tighter * rng.normal(centre, centre_doubt)),
        _estimate(np.sqrt(left**2 + foreseen)),
        _estimate(repeat),
        float(np.median(left)),
        float(np.median(model.doubt) / np.exp(np.median(rate))),
    )


def _near(bearing: TriedBearing, target: float) -> list[Assembly]:
    return [one for one in bearing.built if _NEAR[0] < one.resistance / target < _NEAR[1]]


def _was_changed(built: Sequence[Assembly]) -> bool:
    return any(abs(one.setting - built[0].setting) > SAME_SETTING for one in built)


class _Model:
    def __init__(
        self, recipe: WireRace, bearings: Sequence[TriedBearing], lots: Sequence[Hashable]
    ) -> None:
        self.tighter, target = scale_of(recipe.adjustment).tighter, recipe.resistance.target
        built = [assembly for one in bearings for assembly in _near(one, target)]
        self.position = np.array([self.tighter * one.setting for one in built])
        self.level = np.log([one.resistance / target for one in built])
        self.doubt = np.array([max(one.random / one.resistance, 1e-4) for one in built])
        counts = [len(_near(one, target)) for one in bearings]
        self.owner = np.repeat(np.arange(len(bearings)), counts)
        self.firsts = np.cumsum([0, *counts[:-1]])
        names = list(dict.fromkeys(lots))
        self.in_lot = np.array([[lot == name for name in names] for lot in lots], dtype=float)
        if len(bearings) - len(names) < _FEWEST_SPARE:
            self.in_lot = np.ones((len(bearings), 1))
        self._take_touches(bearings)
        far = [
            (at, assembly)
            for at, one in enumerate(bearings)
            for assembly in one.built
            if assembly not in _near(one, target)
        ]
        self.far_owner = np.array([at for at, _ in far], dtype=int)
        self.far_position = np.array([self.tighter * one.setting for _, one in far])
        self.far_level = np.log([_NEAR[one.resistance > target] for _, one in far])

    def _take_touches(self, bearings: Sequence[TriedBearing]) -> None:
        """Count each from the mean of its lot. One that is missing, or a slip, is that mean."""
        touch = np.array([one.gauging.touch if one.gauging else np.nan for one in bearings])
        usual = median([one.gauging.touch for one in bearings if one.gauging] or [0.0])
        self.gauged = abs(touch - usual) <= A_SLIP
        touch = np.where(self.gauged, touch - usual, 0.0)
        counts = self.gauged @ self.in_lot
        means = self.in_lot @ (touch @ self.in_lot / counts.clip(1))
        self.touch = self.tighter * (touch - means) * self.gauged
        self.touch_squares = float(self.touch @ self.touch)
        self.touch_freedom = max(1.0, float((counts - 1).clip(0).sum()))

    def fit(self, values: Array) -> tuple[Array, Array, Array]:
        """For each row of values, give its log-probability, the mean ideal, and that one's doubt.

        The bearings' ideals and the lots' centres are integrated out.
        """
        rate, bend, left, repeat, misfit, follows = values.T[:, :, None]
        # Box and Cox's family of curves, which has the straight line and the exponential in it.
        past_ideal = np.expm1(bend * self.level) / bend / np.exp(rate)
        log_run = bend * self.level - rate  # of the change of position with the level
        weight = 1 / (
            repeat**2 + (np.exp(log_run) * self.doubt) ** 2 + (np.exp(misfit) * past_ideal) ** 2
        )
        shown = self.position - past_ideal
        total = np.add.reduceat(weight, self.firsts, axis=1)
        ideal = np.add.reduceat(weight * shown, self.firsts, axis=1) / total
        within = weight * (shown - ideal[:, self.owner]) ** 2 - np.log(weight) - 2 * log_run

        ideal -= follows * self.touch
        ungauged = ~self.gauged * follows**2 * self.touch_squares / self.touch_freedom
        trust = 1 / (left**2 + ungauged + 1 / total)
        lot_trust = trust @ self.in_lot
        centres = (trust * ideal) @ self.in_lot / lot_trust
        from_centre = ideal - centres @ self.in_lot.T
        between = trust * from_centre**2 + np.log(total / trust)

        shrunk = trust / total  # how far a bearing's ideal is drawn towards its lot's centre
        likely = (ideal + follows * self.touch - shrunk * from_centre)[:, self.far_owner]
        edge = np.expm1(bend * self.far_level) / bend / np.exp(rate)
        variance = ((1 - shrunk) / total)[:, self.far_owner] + repeat**2
        variance += (np.exp(misfit) * edge) ** 2
        beyond = np.sign(self.far_level) * (self.far_position - likely - edge)
        far = np.log(_SLIP + ndtr(beyond / np.sqrt(variance)))

        deviance = within.sum(axis=1) + between.sum(axis=1) + np.log(lot_trust).sum(axis=1)
        deviance += (bend[:, 0] - 0.5) ** 2 - 2 * far.sum(axis=1)
        # The priors are even in resistance. Even in mm, each would favour a flatter slope.
        in_mm = 2 + self.in_lot.shape[1] + bool(self.touch_squares)
        deviance -= 2 * in_mm * rate[:, 0]
        shares = self.in_lot.mean(axis=0)
        return -deviance / 2, centres @ shares, np.sqrt(1 / lot_trust @ shares**2)


def _sample(log_probability: Callable[[Array], Array], rng: np.random.Generator) -> Array:
    """Draw values by differential evolution: each walker tries the step between two others."""
    tried = rng.uniform(_LOWEST, _HIGHEST, (25 * _WALKERS, len(_LOWEST)))
    tried[:, 2:4] *= rng.random((len(tried), 2)) ** 3  # the scatters are mostly small
    walkers = tried[np.argsort(-log_probability(tried))[:_WALKERS]]
    heights, draws = log_probability(walkers), []
    for step in range(_STEPS):
        if step < _SETTLING and step % 30 == 29:  # a walker that lags would widen the intervals
            best = np.argsort(-heights)[np.arange(_WALKERS) % (3 * _WALKERS // 4)]
            walkers, heights = walkers[best], heights[best]
        one, other = rng.integers(_WALKERS, size=(2, _WALKERS))
        moved = walkers + rng.uniform(0.1, 0.8, (_WALKERS, 1)) * (walkers[one] - walkers[other])
        allowed = ((moved > _LOWEST) & (moved < _HIGHEST)).all(axis=1)
        moved = np.where(allowed[:, None], moved, walkers)
        reached = log_probability(moved)
        taken = reached - heights > -rng.exponential(size=_WALKERS)
        walkers, heights = (
            np.where(taken[:, None], moved, walkers),
            np.where(taken, reached, heights),
        )
        if step >= _SETTLING and step % 4 == 0:
            draws.append(walkers)
    return np.concatenate(draws)


def _estimate(draws: Array) -> Estimate:
    return Estimate(*map(float, np.quantile(draws, [0.5, 0.025, 0.975])))
