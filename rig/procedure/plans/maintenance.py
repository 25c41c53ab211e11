"""The maintenance plans of elements LEL and rings LV become remarks on the certificate."""

from rig.calc.lubrication import grease
from rig.errors import InputError
from rig.setup import catalogue
from rig.setup.parts.slewing_ring import SlewingRing
from rig.setup.parts.wire_race import WireRace
from rig_text import figure, joined, phrase, phrase_in, sentences

Remarks = tuple[tuple[str, str], ...]


def of_element(recipe: WireRace) -> Remarks:
    """The LEL document gives no hours for retightening."""
    checks = phrase(
        "Check for corrosion every {months} months. Check the screws and any seals regularly. "
        "Stop if the bearing runs noisily.",
        months=catalogue.table("wire-race")["corrosion_check_months"],
    )
    return (phrase("Relubrication"), _relubrication(recipe)), (phrase("Checks"), checks)


def of_slewing_ring(recipe: SlewingRing) -> Remarks:
    listed = catalogue.table("slewing-rings")
    retightening = phrase(
        "Tighten the screws crosswise to {torque}, without load if possible. Do this after about "
        "{first} operating hours, then every {later} hours, and sooner under strong vibration.",
        torque=recipe.mounting.tightening,
        first=listed["first_retightening_h"],
        later=listed["later_retightening_h"],
    )
    checks = phrase(
        "Check for corrosion every {months} months. Check the seals regularly. "
        "Stop if the bearing runs noisily.",
        months=listed["corrosion_check_months"],
    )
    remarks = [
        (phrase("Retightening"), retightening),
        (phrase("Relubrication"), _relubrication(recipe)),
        (phrase("Checks"), checks),
    ]
    teeth = listed["series"][recipe.series]["teeth"]
    if teeth == "straight":
        how = phrase(
            "Automatic greasing is best. If you grease by hand, "
            "grease the teeth and the pinion before first use."
        )
        remarks.append((phrase("Teeth"), how))
    elif teeth != "none":
        how = sentences(
            phrase("For an {profile} belt.", profile=teeth.removesuffix(" belt")),
            phrase_in("for the shop", "The maker's advice to grease teeth does not mention belts."),
            phrase("Ask before greasing."),
        )
        remarks.append((phrase("Teeth"), how))
    return tuple(remarks)


def _grams_if(often: str, amount: float) -> str:
    grams = figure(f"{amount:.3g} g")
    return {
        "weekly": phrase("{grams} if weekly", grams=grams),
        "monthly": phrase("{grams} if monthly", grams=grams),
        "yearly": phrase("{grams} if yearly", grams=grams),
        "every 2-3 years": phrase("{grams} if every 2-3 years", grams=grams),
    }[often]


def _relubrication(recipe: WireRace | SlewingRing) -> str:
    listed = catalogue.table("grease")
    interval = joined(
        phrase("{hours} h below {speed} m/s", hours=row["hours"], speed=row["below_m_per_s"])
        for row in listed["intervals"]
    )
    quantity = phrase("Quantity: as the maker advises.")
    try:
        plan = grease(recipe.ball_race_diameter or 0, series=recipe.series, speed=recipe.speed)
    except InputError:
        pass  # the documents do not cover this size or speed
    else:
        if recipe.speed:
            hours = figure(f"{plan.interval_h:g}")
            speed = figure(f"{recipe.speed:g}")
            interval = phrase("{hours} h at {speed} rpm", hours=hours, speed=speed)
        grams = joined(_grams_if(often, amount) for often, amount in plan.grams.items())
        quantity = phrase("Quantity: {amounts}.", amounts=grams)
    return sentences(
        phrase(
            "Apply {grease} or an equivalent while the bearing turns.", grease=listed["standard"]
        ),
        phrase("Interval: {intervals}.", intervals=interval),
        quantity,
        phrase_in(
            "for the shop",
            "The maker's documents disagree: grease at operating temperature, or below it.",
        ),
    )
