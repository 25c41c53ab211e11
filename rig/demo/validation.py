"""The validation works bearings with known true values, and compares their records with those."""

import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from rig.demo.own_bearing import SimulatedBearing
from rig.demo.simulation import simulate
from rig.exchange.status import ask_status
from rig.log.bench.store import BenchLog
from rig.log.care import verify_log
from rig.log.model.wording import OUTCOMES_IN_CAPITALS
from rig.reports.certificate import certificates
from rig.reports.dossier import find_dossier
from rig.setup.recipe import parse_recipe
from rig.setup.toml_file import TomlFile

_PART = """
id = "validation"
kind = "wire-race"
resistance = { target = "10 Nm", tolerance = "10 %" }
adjustment = { method = "shims", start = "0.3 mm" }
runout = { radial = "0.04 mm", axial = "0.04 mm" }
"""
_GOOD = SimulatedBearing(serial="GOOD", resistance=10, setting=0.3, radial=0.02, axial=0.03)
_BEARINGS = {
    "A good bearing": (_GOOD, "pass"),
    "A bearing that needs other shims": (
        SimulatedBearing(serial="SHIMS", resistance=10, setting=0.35, radial=0.02, axial=0.02),
        "pass",
    ),
    "A bearing with too much run-out": (
        SimulatedBearing(serial="RUN-OUT", resistance=10, setting=0.3, radial=0.06, axial=0.02),
        "fail",
    ),
    "A bearing that is too loose with no shims": (
        SimulatedBearing(serial="LOOSE", resistance=5, setting=0, radial=0.02, axial=0.02),
        "fail",
    ),
}


class Trial(NamedTuple):
    what: str
    expected: str
    found: str
    passed: bool


def validate() -> Iterator[Trial]:
    """Yield each trial of this installation. No log and no gauge of the shop is touched."""
    with tempfile.TemporaryDirectory(prefix="rig-") as folder:
        path = Path(folder, "log.db")
        part = parse_recipe(TomlFile("The validation's part", _PART))
        good, *_ = simulate(part, bearing=[one for one, _ in _BEARINGS.values()], log=path)
        yield _near(
            "A known resistance", good.resistance_nm, _GOOD.resistance, within=0.3, unit="Nm"
        )
        yield _near("A known radial run-out", good.radial_mm, _GOOD.radial, within=0.003, unit="mm")
        yield _near("A known axial run-out", good.axial_mm, _GOOD.axial, within=0.003, unit="mm")
        with BenchLog(path) as log:
            for what, (bearing, expected) in _BEARINGS.items():
                status = ask_status(log, bearing.serial or "", None).status
                yield _same(what, expected, status)
                page = certificates([find_dossier(log, bearing.serial or "")])
                shown = [
                    verdict
                    for verdict in ("pass", "fail")
                    if f" {OUTCOMES_IN_CAPITALS[verdict]}</strong>" in page
                ]
                yield _same("Its certificate", expected, ", ".join(shown))
        yield _same("The log", "intact", _verified(path))
        with closing(sqlite3.connect(path)) as editor:
            editor.executescript(
                "DROP TRIGGER no_update; "
                """UPDATE events SET data = replace(data, '"fail"', '"pass"')"""
            )
        yield _same("The log after a fail is edited to a pass", "not intact", _verified(path))


def _same(what: str, expected: str, found: str) -> Trial:
    return Trial(what, expected, found, found == expected)


def _near(what: str, found: float | None, true: float | None, *, within: float, unit: str) -> Trial:
    passed = found is not None and true is not None and abs(found - true) <= within
    shown = "nothing" if found is None else f"{found:.4g} {unit}"
    return Trial(what, f"{true:g} ± {within:g} {unit}", shown, passed)


def _verified(path: Path) -> str:
    with BenchLog(path) as log:
        return "not intact" if verify_log(log).problems else "intact"
