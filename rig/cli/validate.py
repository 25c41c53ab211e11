"""`rig validate`"""

import json
import platform
from datetime import UTC, datetime

import typer

from rig import figures, release
from rig.cli.options import Json
from rig.demo.validation import validate as run_trials
from rig.log.bench.database import SQLITE_VERSION


def validate(as_json: Json = False) -> None:
    """Test this installation on simulated bearings with known values.

    The exit code is 1 if the test fails.
    """
    trials = list(run_trials())
    now = datetime.now(UTC)
    passed = all(trial.passed for trial in trials)
    about = {
        "program": release.program(),
        "commit": release.commit(),
        "computer": platform.node(),
        "system": platform.platform(),
        "python": platform.python_version(),
        "sqlite": SQLITE_VERSION,
    }
    if as_json:
        found = [trial._asdict() for trial in trials]
        print(json.dumps(about | {"time": now.isoformat(), "passed": passed, "trials": found}))
    else:
        for key, text in (about | {"time": figures.local_time(now, zone=True)}).items():
            print(f"{key.capitalize():9} {text or 'not known'}")
        print()
        for what, expected, result, ok in trials:
            print(f"{'ok    ' if ok else 'FAILED'} {what}: expected {expected}, found {result}.")
        print(
            f"\nThis installation has {'passed' if passed else 'FAILED'}. No real gauge was tested."
        )
    raise typer.Exit(0 if passed else 1)
