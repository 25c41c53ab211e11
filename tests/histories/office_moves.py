"""What honest inspectors do to records, at a bench's log or at a desk.

A void or a settlement is a person's word, and no program can catch a lie in it. So they give
their word only where it is true. They may know less than the plant does, and may be refused.
"""

from collections.abc import Callable, Iterator
from functools import partial

from rig.errors import InputError
from rig.log import amend
from rig.log.bearings import logged_as
from rig.log.filters import Filter
from rig.log.model.people import Role
from rig.log.model.records import Record
from rig.log.rules.people import sign
from tests.cli.command import command
from tests.histories.plant import BENCHES, PLACES
from tests.histories.truth import Paper, TrueBearing
from tests.histories.world import INSPECTORS, MANAGER, World

_REASON = "It was checked"


def correct_a_misreading(world: World) -> None:
    """A value that was read only once turns out to be bad, or worse than it was read."""
    bearing = world.any_bearing()
    readings = list(_single_readings(bearing))
    if not readings:
        return
    # A value that a rework has taken over is the harder case.
    paper, name = world.chance.choice([readings[0], world.chance.choice(readings)])
    true_value = world.chance.value(bearing.limits[name], is_good=False)
    true_value.read_in = {"the correction", *bearing.values[name].read_in}
    change = {name: f"{true_value.number:.6f} {bearing.limits[name].unit}"}
    if _correct(world, _any_place(world), bearing, paper, change):
        bearing.values[name] = true_value


def confirm_a_reading(world: World) -> None:
    """Someone sets a value to what their log shows, although it may be corrected elsewhere."""
    bearing = world.any_bearing()
    if not (bearing.papers and bearing.papers[-1].measured):
        return
    paper = bearing.papers[-1]
    name = world.chance.choice(list(paper.measured))
    change = {name: f"{paper.measured[name]:.6f} {bearing.limits[name].unit}"}
    _correct(world, _any_place(world), bearing, paper, change)


def correct_the_lot(world: World) -> None:
    """Paperwork casts no doubt on a bearing."""
    bearing = world.any_bearing()
    if not bearing.papers:
        return
    is_owed = bearing.is_owed_a_release
    change = {"lot": f"L-{len(world.story)}"}
    _correct(world, _any_place(world), bearing, _recent_paper(world, bearing), change)
    bearing.is_owed_a_release = is_owed


def correct_the_number(
    world: World, place: str, bearing: TrueBearing, wrong: str, paper: int = -1
) -> bool:
    """Move a record to the bearing that it is about. If that is refused, the record is voided."""
    record = bearing.papers[paper]
    if _correct(world, place, bearing, record, {"serial": bearing.serial}, serial=wrong):
        return True
    assert _void(world, place, bearing, record, serial=wrong), "A wrong record cannot be voided."
    bearing.papers.remove(record)
    return False


def void_a_record(world: World) -> None:
    """It is of parts that have been replaced since, or the bearing is known to be good."""
    bearing = world.any_bearing()
    papers = [one for one in bearing.papers if one.build < bearing.builds or not bearing.defects]
    if papers:
        _void(world, _any_place(world), bearing, world.chance.choice(papers))


def concede(world: World) -> None:
    """The concession is for the values that the signer's log shows."""
    bearing = world.any_bearing()
    if not bearing.papers:
        return
    place = _any_place(world)
    paper = _recent_paper(world, bearing)
    seen = _as_shown(world, place, bearing, paper)
    if seen and _amend(world, place, bearing, paper, "concedes", amend.concede, role="concede"):
        bearing.concede(_numbers(seen))


def settle(world: World) -> None:
    """The signer has looked at the bearing, and chooses a record that describes it as it is."""
    bearing = world.any_bearing()
    place = _any_place(world)
    for paper in reversed(bearing.papers):
        seen = _as_shown(world, place, bearing, paper)
        if seen and bearing.is_described_by(_numbers(seen)):
            if _amend(world, place, bearing, paper, "settles for", amend.settle):
                # A misreading in a record that is set aside could no longer hold the bearing.
                for other in bearing.papers:
                    other.is_set_aside |= other is not paper
            return


def give_a_past(world: World, bearing: TrueBearing) -> None:
    """The bearing was made before the log began, and an old sheet has its inspections."""
    bearing.old_rows = world.chance.choice([(True,), (True,), (False, True), (True, False)])
    if bearing.old_rows[-1]:
        bearing.values = {
            name: world.chance.value(limits, is_good=True)
            for name, limits in bearing.limits.items()
        }
    import_the_old_sheet(world, bearing)


def import_the_old_sheet(world: World, bearing: TrueBearing | None = None) -> None:
    bearing = bearing or world.any_bearing()
    if not bearing.old_rows:
        return
    lines = ["serial,date,part,radial [mm],radial limit [mm]"]
    for year, has_passed in enumerate(bearing.old_rows, 2010):
        radial = 0.02 if has_passed else 0.07
        lines.append(f"{bearing.serial},{year}-05-06,{world.shop.recipe.id},{radial},0.04")
    sheet = world.plant.folder / "old.csv"
    sheet.write_text("\n".join(lines), "utf-8")
    bench = world.chance.choice(BENCHES)
    verdicts = ", ".join("pass" if has_passed else "fail" for has_passed in bearing.old_rows)
    world.tell(f"{bench} imports the old sheet of {bearing.serial}: {verdicts}.")
    done = command("log", "import", sheet, "--log", world.plant.path(bench))
    assert done.code == 0, done.err
    world.plant.note_news(bench, bearing)


def withdraw_the_old_pass(world: World) -> None:
    """The sheet's last row turns out to be wrong, so nobody knows whether the bearing is good."""
    bearing = world.any_bearing()
    if bearing.builds or not (bearing.old_rows and bearing.old_rows[-1]):
        return
    place = _any_place(world)
    with world.plant.reader(place) as log:
        rows = [one for one in logged_as(log, bearing.serial) if one.findings.imported_from]
    passes = [one for one in rows if one.findings.verdict == "pass"]
    if passes and _void(world, place, bearing, Paper(passes[0].hash, build=0, measured={})):
        bearing.values.clear()


def _single_readings(bearing: TrueBearing) -> Iterator[tuple[Paper, str]]:
    """Give the present values that only one job has read, and that only one record holds."""
    for name, value in bearing.values.items():
        papers = [one for one in bearing.papers if value.is_shown_as(one.measured.get(name, -1))]
        if len(value.read_in) == 1 and len(papers) == 1 and not papers[0].is_set_aside:
            yield papers[0], name


def _any_place(world: World) -> str:
    return world.chance.choice(PLACES)


def _recent_paper(world: World, bearing: TrueBearing) -> Paper:
    return bearing.papers[-1] if world.chance.happens(0.7) else world.chance.choice(bearing.papers)


def _as_shown(world: World, place: str, bearing: TrueBearing, paper: Paper) -> Record | None:
    with world.plant.reader(place) as log:
        return next((r for r in logged_as(log, bearing.serial) if r.hash == paper.hash), None)


def _numbers(record: Record) -> dict[str, float]:
    return {result.name: result.value for result in record.findings.results}


def _correct(
    world: World,
    place: str,
    bearing: TrueBearing,
    paper: Paper,
    changes: dict[str, str],
    serial: str = "",
) -> bool:
    [(field, text)] = changes.items()
    correct = partial(amend.amend, changes=changes)
    return _amend(world, place, bearing, paper, f"sets {field} to {text} in", correct, serial)


def _void(world: World, place: str, bearing: TrueBearing, paper: Paper, serial: str = "") -> bool:
    void = partial(amend.amend, changes={})
    is_done = _amend(world, place, bearing, paper, "voids", void, serial)
    paper.is_set_aside |= is_done
    return is_done


def _amend(
    world: World,
    place: str,
    bearing: TrueBearing,
    paper: Paper,
    verb: str,
    amendment: Callable[..., Record],
    serial: str = "",
    role: Role = "amend",
) -> bool:
    """Say whether it was done. `serial` is the record's number, if that is not the bearing's."""
    # A wrong number must be put right, so that goes to the one who always may.
    signer = MANAGER if serial else world.chance.choice(INSPECTORS)
    wanted = Filter(serial=serial or bearing.serial)
    try:
        with world.plant.writer(place) as log:
            by = sign(log, role, signer, None, ask_pin=str)
            record = amendment(log, wanted, paper.hash, by=by, reason=_REASON)
    except InputError:
        return False
    is_measured = paper in bearing.papers
    name = f"record {bearing.papers.index(paper) + 1}" if is_measured else "the imported pass"
    world.tell(f"At {place}, {signer} {verb} {name} of {bearing.serial}.")
    world.cast_doubt(bearing, place)
    paper.amendments.update(one.hash for one in record.amendments)
    return True
