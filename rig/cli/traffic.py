"""The commands that listen to a gauge share how they show its readings and record its bytes."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from rig.errors import InputError
from rig_drivers.instrument import Instrument
from rig_drivers.links.recording import FORMAT, Recorder
from rig_drivers.links.replay import is_replay
from rig_drivers.readings import Reading


def as_keys(reading: Reading, lever: float | None) -> dict[str, object]:
    """Give a reading for JSON. A force on a lever, which is in mm, also gives a torque."""
    keys: dict[str, object] = {"value": _rounded(reading.value), "unit": reading.unit}
    if lever and reading.unit == "N":
        keys["torque_nm"] = _rounded(reading.value * lever / 1000)
    return keys


def as_text(reading: Reading, lever: float | None) -> str:
    text = _with_its_digits(reading.value, reading.resolution, reading.unit)
    if not (lever and reading.unit == "N"):
        return text
    arm = lever / 1000
    torque = _with_its_digits(reading.value * arm, reading.resolution * arm, "Nm")
    return f"{text} × {lever:g} mm = {torque}"


def _rounded(value: float) -> float:
    """Twelve digits drop the binary dust of the conversion. Adding zero drops the sign of -0."""
    return float(f"{value:.12g}") + 0.0


def _with_its_digits(value: float, resolution: float, unit: str) -> str:
    decimals = min(max(math.ceil(-math.log10(resolution or 1) - 1e-9), 0), 9)
    return f"{_rounded(value):.{decimals}f} {unit}"


@contextmanager
def recording(
    path: Path | None, instrument: Instrument, pairs: list[str]
) -> Iterator[Recorder | None]:
    """Record a port's traffic, if there is a path. `pairs` are the settings as KEY=VALUE."""
    if path is None:
        yield None
        return
    if is_replay(instrument.port):
        raise InputError("--record: the port is a recording already. Leave --record out.")
    try:
        if path.exists() and not path.is_file():
            raise InputError(f"--record: {path} is not a file. Choose another name.")
        with path.open("a+b") as former:
            former.seek(0)
            if former.read(len(FORMAT)) not in (b"", FORMAT.encode()):
                raise InputError(f"--record: {path} holds something else. Choose another name.")
        recorder = Recorder(path, instrument.driver, instrument.port, pairs)
    except OSError as error:
        raise InputError(
            f"--record: {path} cannot be written ({error.strerror}). Choose another place."
        ) from None
    try:
        yield recorder
    finally:
        recorder.close()
    if recorder.failure:
        raise InputError(
            f"--record: {path} is incomplete ({recorder.failure.strerror}). Choose another place."
        )
