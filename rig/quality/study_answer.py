"""A study at the bench answers whether the operators can resolve the part's tolerance.

Only the share of the tolerance counts. A shop's bearings are all adjusted to one target, so the
share of their total variation would condemn any gauge.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import fdtri

from rig import figures
from rig.quality.gauge_study import ACCEPTABLE_BELOW, MARGINAL_UP_TO, GaugeStudy, gauge_study
from rig.setup.study_file import Studied, Study

_SOURCES = ("repeatability", "operator", "interaction")
_WORST_LAST = ("acceptable", "marginal", None, "not acceptable")
_OUTLIER_LEVEL = 0.01


@dataclass(frozen=True)
class Finding:
    """This is what the study says of one result."""

    studied: Studied
    analysis: GaugeStudy
    by_operator: dict[str, float]  # their means
    outlier: tuple[str, str] | None  # the bearing and the operator

    def share(self, source: str = "grr") -> float:
        return self.analysis.components[source].percent_tolerance or 0.0

    @property
    def verdict(self) -> str | None:
        if self.share() > MARGINAL_UP_TO:
            return "not acceptable"
        if self.analysis.verdict is None:  # no repeat differs
            return None
        return "acceptable" if self.share() < ACCEPTABLE_BELOW else "marginal"

    @property
    def largest_source(self) -> str:
        return max(_SOURCES, key=self.share)

    @property
    def answer(self) -> str:
        count = self.analysis.operators
        who = "this operator" if count == 1 else f"these {count} operators"
        what = f"resolve {self._tolerance} on this bench"
        why = f"because the scatter takes {self.share():.1f} % of the tolerance"
        return {
            "acceptable": f"Yes, {who} can {what}, {why}.",
            "marginal": f"Only just: {who} can {what}, but the scatter takes "
            f"{self.share():.1f} % of the tolerance.",
            "not acceptable": f"No, {who} cannot {what}, {why}.",
            None: f"The study cannot tell whether {who} can {what}, because no repeat differs.",
        }[self.verdict]

    @property
    def _tolerance(self) -> str:
        one = self.studied
        if one.lower is None:
            return f"{one.upper:g} {one.unit} of {one.label.lower()}"
        return f"±{100 * one.width / (one.upper + one.lower):.3g} % of {one.label.lower()}"

    @property
    def advice(self) -> str | None:
        if self.verdict == "acceptable":
            return None
        if self.verdict is None:
            return "Fix the resolution first. Use a finer gauge, or type one more digit."
        is_a_dial = self.studied.unit == "mm"
        if self.largest_source == "repeatability":
            cure = (
                "Check that the stand is firm, and that the tip and the surface are clean."
                if is_a_dial
                else "Pull more evenly, at more positions, or with a finer or connected gauge."
            )
            return f"Fix repeatability first: one person's repeats on one bearing differ. {cure}"
        agree = (
            "Agree on where the tip stands, and on how the dial gauge is read."
            if is_a_dial
            else "Agree on the speed and the angle of the pull, and on when to read."
        )
        if self.largest_source == "interaction":
            return f"Fix the method first: the operators disagree, but only on some parts. {agree}"
        low, *_, high = sorted(self.by_operator, key=self.by_operator.__getitem__)
        gap = self.by_operator[high] - self.by_operator[low]
        amount = figures.amount(gap, self.studied.unit, self.studied.upper)
        return (
            "Fix the difference between the operators first: "
            f"{high} reads {amount} higher than {low}. {agree}"
        )


def findings_of(study: Study) -> list[Finding]:
    """Analyse each result of a study that is complete."""
    bearings = sorted({turn.bearing for turn in study.turns})
    operators = sorted({turn.operator for turn in study.turns})
    turns = sorted(study.turns, key=lambda turn: (turn.bearing, turn.operator, turn.trial))
    findings = []
    for studied in study.conditions.studied:
        values = np.reshape(
            [turn.values[studied.name] for turn in turns], (len(bearings), len(operators), -1)
        )
        means = dict(zip(operators, values.mean((0, 2)).tolist(), strict=True))
        cell = _outlying_cell(values)
        outlier = (bearings[cell[0]], operators[cell[1]]) if cell else None
        analysis = gauge_study(values.tolist(), studied.width)
        findings.append(Finding(studied, analysis, means, outlier))
    return findings


def worst_of(findings: list[Finding]) -> Finding:
    return max(findings, key=lambda one: (_WORST_LAST.index(one.verdict), one.share()))


def warnings_of(study: Study, findings: list[Finding]) -> list[str]:
    warnings = []
    for one in findings:
        label = one.studied.label
        if one.outlier and one.verdict != "acceptable":
            bearing, operator = one.outlier
            warnings.append(
                f"{label}: the repeats of {operator} on {bearing} differ far more than the others. "
                "Look for a typing error or a wrong bearing. They are counted."
            )
    warnings += [text for one in findings for text in one.analysis.warnings]
    warnings += [f"{turn.bearing}: {remark}" for turn in study.turns for remark in turn.remarks]
    if restarts := sum(turn.restarts for turn in study.turns):
        warnings.append(f"Measurements that were discarded and repeated: {restarts}.")
    if study.conditions.simulated:
        warnings.append("The bench was SIMULATED.")
    return list(dict.fromkeys(warnings))


def _outlying_cell(values: np.ndarray) -> tuple[int, int] | None:
    """Find the bearing and operator whose repeats scatter too much, by Cochran's test."""
    variances = values.var(2, ddof=1)
    others = variances.size - 1
    freedom = values.shape[2] - 1
    ratio = fdtri(freedom, others * freedom, 1 - _OUTLIER_LEVEL / variances.size)
    if np.ptp(values, axis=2).max() == 0 or variances.max() <= variances.sum() / (
        1 + others / ratio
    ):
        return None
    return divmod(int(variances.argmax()), int(values.shape[1]))
