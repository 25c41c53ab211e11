"""Repeatability and reproducibility by crossed ANOVA. Parts and operators are random effects."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import fdtrc

_POOL_ABOVE = 0.05  # the interaction's p-value
_ENOUGH_CATEGORIES = 5
ACCEPTABLE_BELOW = 10  # per cent
MARGINAL_UP_TO = 30

Readings = Sequence[Sequence[Sequence[float]]]  # by part, operator and trial


@dataclass(frozen=True)
class Effect:
    """A row of the ANOVA table."""

    source: str
    df: int
    ss: float
    ms: float
    f: float | None = None
    p: float | None = None


@dataclass(frozen=True)
class Component:
    sigma: float
    percent: float | None  # of the total's sigma
    percent_tolerance: float | None  # six sigma, of the tolerance's width


@dataclass(frozen=True)
class GaugeStudy:
    """Its fields are the public JSON keys."""

    grr_percent: float | None
    ndc: int | None
    verdict: str | None
    parts: int
    operators: int
    trials: int
    interaction_pooled: bool
    components: dict[str, Component]
    anova: tuple[Effect, ...]  # before pooling
    warnings: tuple[str, ...]


def gauge_study(readings: Readings, tolerance: float | None = None) -> GaugeStudy:
    """Needs a balanced study of two or more parts and trials."""
    parts, operators, trials = np.shape(readings)
    part, operator, interaction, repeat = anova = _anova(readings)
    pooled = not interaction.ms or (interaction.p or 0) > _POOL_ABOVE
    error = (interaction.ss + repeat.ss) / (interaction.df + repeat.df) if pooled else repeat.ms
    against = error if pooled else interaction.ms
    variances = {
        "repeatability": error,
        "operator": max(operator.ms - against, 0) / (parts * trials),
        "interaction": max(against - error, 0) / trials,
    }
    variances["reproducibility"] = variances["operator"] + variances["interaction"]
    grr = variances["grr"] = error + variances["reproducibility"]
    variances["part"] = max(part.ms - against, 0) / (operators * trials)
    total = variances["total"] = grr + variances["part"]
    components = {
        name: Component(
            math.sqrt(variance),
            100 * math.sqrt(variance / total) if total else None,
            600 * math.sqrt(variance) / tolerance if tolerance else None,
        )
        for name, variance in variances.items()
    }
    ndc = max(int(1.41 * math.sqrt(variances["part"] / grr)), 1) if grr else None
    warnings = []
    if not repeat.ss:
        warnings.append("No repeat differs: the gauge is too coarse to show its own scatter.")
    if operators == 1:
        warnings.append("With one operator, the study says nothing of reproducibility.")
    if parts < 10 or repeat.df < 30:
        warnings.append("This is a small study. The usual one has 10 parts, 3 operators, 3 trials.")
    percent = components["grr"].percent
    return GaugeStudy(
        percent,
        ndc,
        _verdict(percent, components["grr"].percent_tolerance, ndc) if repeat.ss else None,
        parts,
        operators,
        trials,
        pooled,
        components,
        tuple(effect for effect in anova if effect.df),
        tuple(warnings),
    )


def _verdict(percent: float | None, of_tolerance: float | None, ndc: int | None) -> str | None:
    if percent is None or ndc is None:
        return None
    percent = max(percent, of_tolerance or 0)
    if percent > MARGINAL_UP_TO or ndc < _ENOUGH_CATEGORIES:
        return "not acceptable"
    return "acceptable" if percent < ACCEPTABLE_BELOW else "marginal"


def _anova(readings: Readings) -> tuple[Effect, Effect, Effect, Effect]:
    values = np.array(readings, dtype=float)
    parts, operators, trials = values.shape
    dust = 1e-13 * np.abs(values).max()
    values -= values.mean()
    cells, by_part, by_operator = (values.mean(axes, keepdims=True) for axes in (2, (1, 2), (0, 2)))

    def effect(source: str, df: int, deviations: np.ndarray, against: Effect | None) -> Effect:
        ss = float((np.broadcast_to(deviations, values.shape) ** 2).sum())
        ss = ss if np.abs(deviations).max() > dust else 0.0  # rounding is not scatter
        ms = ss / df if df else 0.0
        if not (df and against and against.ms):
            return Effect(source, df, ss, ms)
        f = ms / against.ms
        return Effect(source, df, ss, ms, f, float(fdtrc(df, against.df, f)))

    repeat = effect("repeatability", parts * operators * (trials - 1), values - cells, None)
    both = cells - by_part - by_operator
    interaction = effect("interaction", (parts - 1) * (operators - 1), both, repeat)
    against = interaction if interaction.df else repeat
    part = effect("part", parts - 1, by_part, against)
    return part, effect("operator", operators - 1, by_operator, against), interaction, repeat
