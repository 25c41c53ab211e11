"""The review of the adviser in words, tables and JSON."""

from collections.abc import Callable

from rig import figures
from rig.adjust.estimates import FEWEST_CHANGED, FEWEST_ESTIMATED, Estimate
from rig.adjust.replay import chances_were_off, surprises
from rig.adjust.savings import SUM_GOOD_TO, Saving
from rig.adjust.wording import length, torque
from rig.quality.advice import FEWEST, Review
from rig_text import figure, joined, phrase, phrase_in, plural, sentences

Row = tuple[str, ...]
Table = list[Row]

_WORTH_A_CHANGE = 0.1  # tightenings


def on_the_fit(review: Review) -> str:
    count, usual, too_many = surprises(review.predictions)
    off = chances_were_off(review.predictions)
    if review.fits is None:
        return phrase(
            "It takes {number} bearings to tell whether the adviser's model fits.", number=FEWEST
        )
    if review.fits:
        if chances_were_off(review.predictions, later=True) < 0:
            return phrase(
                "The adviser's model fits the first two assemblies of these bearings. Later ones "
                "were good less often than it predicted, as happens where no setting suits."
            )
        cautious = phrase("More assemblies were good than it predicted, so it is cautious.")
        fits = phrase("The adviser's model fits these bearings, as far as they can show.")
        return sentences(fits, cautious if off > 0 else None)
    far_off = phrase(
        "Bearings with a resistance far from its prediction: {count}, where chance explains "
        "about {usual}.",
        count=count,
        usual=round(usual),
    )
    return sentences(
        phrase("The adviser's model does not fit these bearings."),
        phrase("Fewer assemblies were good than it predicted.") if off < 0 else None,
        far_off if too_many else None,
        phrase("Assemblies repeat far worse than it assumes.") if review.repeats_badly else None,
        phrase("Look for dirt, uneven tightening, mixed lots, or a gauge that does not repeat."),
        phrase("The verdicts rest on the pulls, and not on this model."),
    )


def predictions_table(review: Review) -> Table:
    header = (
        phrase("Assembly of a bearing"),
        phrase("Count"),
        phrase("Predicted good"),
        phrase("Were good"),
        phrase("Expected"),
        phrase("Measured"),
        phrase("Usual miss"),
    )
    tallies = {
        phrase("The first"): review.tally(1, 1),
        phrase("The second"): review.tally(2, 2),
        phrase("Later ones"): review.tally(3),
        phrase("All together"): review.tally(),
    }
    return [header] + [
        (
            name,
            str(tally.assemblies),
            *(figure(f"{100 * share:.0f} %") for share in (tally.predicted, tally.observed)),
            torque(tally.expected_nm),
            torque(tally.measured_nm),
            figures.amount(tally.miss_nm, "Nm", tally.expected_nm),
        )
        for name, tally in tallies.items()
        if tally
    ]


def estimates_table(review: Review) -> Table:
    if not (found := review.estimates):
        return []

    def row(name: str, estimate: Estimate, unit: str, show: Callable[[float], str]) -> Row:
        value, low, high = map(show, estimate)
        ends = phrase("{lower} to {upper}", lower=figure(low), upper=figure(f"{high} {unit}"))
        return name, figure(f"{value} {unit}"), ends

    def micrometres(mm: float) -> str:
        return f"{1000 * mm:.1f}"

    def slope(value: float) -> str:
        return figures.digits(value, "Nm/mm", 5 * found.slope.value)

    return [
        (phrase("From these bearings"), phrase("Estimate"), phrase("95 % interval")),
        row(phrase("Slope at the target"), found.slope, "Nm/mm", slope),
        row(phrase("Mean right setting"), found.centre, "mm", lambda mm: f"{mm:z.3f}"),
        row(phrase("Scatter between bearings (σ)"), found.scatter, "µm", micrometres),
        row(phrase("Scatter of a repeated assembly (σ)"), found.repeatability, "µm", micrometres),
    ]


def on_savings(review: Review) -> list[str]:
    if not review.estimates:
        return [
            phrase(
                "The slope and the scatters are not known yet. That takes {number} bearings, with "
                "{changed} of them measured near the target at two settings.",
                number=FEWEST_ESTIMATED,
                changed=FEWEST_CHANGED,
            )
        ]
    doubt = phrase("Where the model does not fit, take these estimates as rough.")
    said = [doubt] if review.fits is False else []
    if review.recipe.adjustment.method == "grinding":
        return [*said, phrase("Savings are not estimated for grinding.")]
    worthwhile = [one for one in review.savings if one.tightenings >= _WORTH_A_CHANGE]
    if not worthwhile:
        nothing = phrase(
            "No change of the start, the shims or the measuring would save a tenth of a tightening."
        )
        return [*said, nothing]
    best, *others = (_on_a_saving(review, one) for one in worthwhile)
    return [*said, sentences(phrase("This would save the most:"), best), *others]


def on_the_records(review: Review) -> str:
    left_out = {**review.left_out, phrase_in("left out", "older"): review.older}
    counts = [joined((reason, f"({count})"), " ") for reason, count in left_out.items() if count]
    return sentences(
        plural(
            "The advice was worked out again for {count} bearing, with the latest part file.",
            "The advice was worked out again for {count} bearings, with the latest part file.",
            len(review.serials),
        ),
        phrase("Good means within the tolerance. Resistances are medians."),
        phrase("Records left out: {counts}.", counts=joined(counts)) if counts else None,
    )


def as_json(review: Review) -> dict[str, object]:
    whole, found = review.tally(), review.estimates
    assert whole is not None
    about = {"part": review.recipe.id, "bearings": len(review.serials), "fits": review.fits}
    estimates = {
        "slope_nm_per_mm": found and found.slope,
        "start_mm": found and found.centre,
        "scatter_mm": found and found.scatter,
        "repeatability_mm": found and found.repeatability,
    }
    return {
        **about,
        **whole._asdict(),
        **{key: estimate and estimate.value for key, estimate in estimates.items()},
        "start_mm": review.start,
        "intervals": {key: one and [one.low, one.high] for key, one in estimates.items()},
        "savings": [
            {"change": one.change, "tightenings": one.tightenings, "size_mm": one.size}
            for one in review.savings
        ],
        "findings": [on_the_fit(review), *on_savings(review)],
        "left_out": sum(review.left_out.values()) + review.older,
        "each": [
            {"serial": serial, "assembly": number, "setting_mm": one.setting}
            | {"chance": one.chance, "good": one.good}
            | {"expected_nm": one.expected, "measured_nm": one.measured}
            for serial, bearing in zip(review.serials, review.predictions, strict=True)
            for number, one in enumerate(bearing, 1)
        ],
    }


def _on_a_saving(review: Review, saving: Saving) -> str:
    saved = figure(f"{saving.tightenings:.1f}")
    if saving.size is None:
        return phrase(
            "Measure the parts. If their dimensions predict the setting to {error}, that saves "
            "about {saved} tightenings a bearing.",
            error=figure(f"{1000 * SUM_GOOD_TO:.0f} µm"),
            saved=saved,
        )
    size = length(review.recipe.adjustment, saving.size)
    if saving.change == "shim":
        return phrase(
            "Add a thin shim of {size} to the stock. That saves about {saved} tightenings a "
            "bearing.",
            size=size,
            saved=saved,
        )
    return phrase(
        "Set `start` to {size}. That saves about {saved} tightenings, but only on a bench that "
        "has no earlier bearing to learn from.",
        size=size,
        saved=saved,
    )
