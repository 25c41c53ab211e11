"""Finds the packages, and writes the commit into the build, so that each job can name it."""

import runpy
from pathlib import Path

from setuptools import find_packages, setup
from setuptools.command.build_py import build_py


class BuildWithCommit(build_py):
    def run(self) -> None:
        super().run()
        release = runpy.run_path(str(Path("rig/release.py").resolve()))
        stamp = Path(self.build_lib, "rig", release["STAMP"])
        stamp.unlink(missing_ok=True)
        if not self.editable_mode and (commit := release["commit"]()):
            stamp.write_text(commit, "ascii")


# Other projects have a `drivers` or a `config` too, so ours are installed under names of our own.
HOMES = {
    "rig": ".",
    "rig_drivers": "drivers",
    "rig_simulators": "simulators",
    "rig_text": "text",
    "rig_pytest": "simulators",
}
FOLDERS = {"rig.config": "config", "drivers": "drivers"}  # these have no __init__.py

setup(
    packages=[
        *FOLDERS,
        *(
            found
            for name, home in HOMES.items()
            for found in find_packages(home, include=[name, f"{name}.*"])
        ),
    ],
    package_dir=FOLDERS | {name: Path(home, name).as_posix() for name, home in HOMES.items()},
    cmdclass={"build_py": BuildWithCommit},
)
