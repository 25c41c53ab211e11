"""What a new part file and a new bench file ask for. No target or limit has a value here."""

from collections.abc import Iterator

from rig.errors import InputError
from rig.setup.bench import parse_bench
from rig.setup.draft import AnswerError, Draft, Entry
from rig.setup.fields import choose
from rig.setup.instrument import MANUAL, drivers_for
from rig.setup.recipe import parse_recipe
from rig.setup.roles import ROLES
from rig.setup.toml_file import TomlFile
from rig_drivers.units import find_unit

_BY_METHOD = {
    "shims": [Entry("adjustment.start", "The shim stack to try first, with its unit", "0.1 mm")],
    "ring": [
        Entry("adjustment.pitch", "The pitch of the ring's thread, with its unit"),
        Entry("adjustment.start", "The travel from the ring's mark to try first, with its unit"),
        Entry("adjustment.diameter", "Where the ring's arc is measured", "the ball race"),
    ],
    "grinding": [
        Entry("adjustment.step", "The finest cut that the grinder holds, with its unit"),
        Entry("adjustment.oversize", "How much the drawing expects to be ground off", "0.1 mm"),
    ],
}
_GAUGES = {
    "resistance": "the spring scale or torque sensor",
    "radial": "the radial dial gauge",
    "axial": "the axial dial gauge",
    "angle": "the angle encoder",
}


def _method(written: str) -> str:
    try:
        return choose(written, _BY_METHOD)
    except InputError:
        return ""  # the loader says what is wrong


def _part_entries(answers: dict[str, str]) -> Iterator[Entry]:
    yield Entry("id", "The part's name in the log")
    yield Entry("kind", "The kind of bearing", asked=False)
    yield Entry("description", "A few words on the part", "none", asked=False)
    yield Entry("ball_race_diameter", "The ball race's diameter, with its unit", "not known")
    yield Entry(
        "resistance.target",
        "The drawing's rotational resistance, in Nm or with its unit",
        unit="Nm",
    )
    yield Entry("resistance.tolerance", "The tolerance of the resistance, in %", "10 %", unit="%")
    yield Entry("adjustment.method", "How the preload is set: shims, ring or grinding")
    method = _method(answers.get("adjustment.method", ""))
    yield from _BY_METHOD.get(method, [])
    yield Entry("adjustment.screw", "The screws' size, such as M8", "not shown", method != "ring")
    asked = bool(answers.get("adjustment.screw"))
    yield Entry("adjustment.screws", "The number of screws", "no crosswise order", asked)
    yield Entry(
        "adjustment.grade", "The screws' grade, such as 8.8", "both torques are shown", asked
    )
    yield Entry(
        "adjustment.torque", "The tightening torque, with its unit", "the maker's", asked=False
    )
    for role in ("radial", "axial"):
        meaning = f"The drawing's largest {role} run-out, with its unit"
        yield Entry(f"runout.{role}", meaning, "not measured")
    ways = "play (on the axial dial)" + (
        " or gap (with a feeler gauge)" if method == "shims" else ""
    )
    yield Entry("gauging.by", f"To need fewer assemblies, first measure the {ways}", "not measured")


def _bench_entries(answers: dict[str, str]) -> Iterator[Entry]:
    yield Entry("name", "The bench's name in the log", "none", asked=False)
    for role in ROLES:
        driver = answers.get(f"{role}.driver", "").lower()
        meaning = f"The driver of {_GAUGES[role]}; {MANUAL} if its values are typed in"
        if driver or role == "resistance":
            yield Entry(f"{role}.driver", meaning)
        if not driver:
            continue
        if driver != MANUAL:
            yield Entry(f"{role}.port", "The gauge's port; `rig probe` lists the ports")
        elif role == "resistance":
            yield Entry("resistance.unit", "The unit that the scale shows, such as N, kg or Nm")
        if f"{role}.unit" in answers and (driver, role) != (MANUAL, "resistance"):
            yield Entry(f"{role}.unit", "The unit that the gauge shows")
        if driver == MANUAL and "mm" in ROLES[role]:
            meaning = (
                "With range, zero the dial at its lowest point and type one number. "
                "With extremes, type the lowest and the highest"
            )
            division = "One division of the dial, with its unit, such as 0.01 mm"
            yield Entry(
                f"{role}.resolution", division, "a reading that is too small is not noticed"
            )
            yield Entry(f"{role}.reading", meaning, "extremes", asked=False, usual="range")
        if driver == "mitutoyo":
            yield Entry(f"{role}.channel", "The gauge's channel on the input tool", "1")
        if role == "resistance":
            unit = find_unit(answers.get("resistance.unit", ""))
            is_a_torque = unit is not None and unit.base == "Nm"
            meaning = "For a force gauge: from the axis to its hook, with the unit"
            yield Entry("resistance.lever", meaning, "the part file's lever", not is_a_torque)
        yield Entry(f"{role}.id", "The gauge's number in your gauge register", "none", asked=False)
        yield Entry(
            f"{role}.calibration_due",
            "When its calibration is due, year first",
            "not checked",
            asked=False,
        )


def role_question(role: str) -> Entry:
    choices = f"{MANUAL} if its values are typed in; else {', '.join(drivers_for(ROLES[role]))}"
    meaning = f"The driver of {_GAUGES[role]} ({choices})"
    if role == "resistance":
        return Entry("resistance.driver", meaning, "typed in", on_enter=MANUAL)
    return Entry(f"{role}.driver", meaning, "typed in, if the part needs it")


def _load_part(file: TomlFile) -> None:
    """Names the answer where the loader names only its table."""
    try:
        parse_recipe(file)
    except AnswerError as error:
        if error.key != "adjustment":
            raise
        has_method = _method(file.tables().get("adjustment", {}).get("method", ""))
        key = "adjustment.torque" if has_method else "adjustment.method"
        raise AnswerError(key, error.message) from None


def part_draft(answers: dict[str, str]) -> Draft:
    heading = "A part file. Targets and limits come from the drawing. `rig check FILE` checks it."
    return Draft(heading, _part_entries, _load_part, answers | {"kind": "wire-race"})


def bench_draft(answers: dict[str, str]) -> Draft:
    heading = "A bench file: a table for each instrument. `rig check FILE` checks it."
    return Draft(heading, _bench_entries, parse_bench, dict(answers))
