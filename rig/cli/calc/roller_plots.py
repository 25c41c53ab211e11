"""The rollers' loads and the sweep over clearance, as bars in the terminal and as a picture."""

import shutil
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from rig.calc.crossed_rollers import RollerLoads
from rig.cli.output import replacing
from rig.errors import InputError

_FORMATS = ("png", "svg", "pdf")
_EIGHTHS = " ▁▂▃▄▅▆▇█"
_MARGIN = 9  # columns for the scale


def print_plots(found: RollerLoads) -> None:
    width = min(shutil.get_terminal_size().columns, 100) - _MARGIN - 2
    for first, name in enumerate(("1, 3, 5", "2, 4, 6")):
        angles = found.angles_deg[first::2]
        forces = found.forces_n[first::2]
        around = np.interp(np.linspace(0, 360, width), angles, forces, period=360)
        print(f"\nForce on rollers {name}…, kN")
        print(*_bars(around.tolist(), 0, found.max_force_n, 4), sep="\n")
        print(_axis("0°", "180°", "360°", width))
    gaps, largest = _sweep(found)
    along = np.interp(np.linspace(gaps[0], gaps[-1], width), gaps, largest)
    print("\nLargest force against axial clearance, kN")
    print(*_bars(along.tolist(), 0.9 * min(largest), max(largest), 6), sep="\n")
    ends = (gaps[0], (gaps[0] + gaps[-1]) / 2, gaps[-1])
    left, middle, right = (f"{gap:z.3f} mm" for gap in ends)
    print(_axis(left, middle, right, width))


def _sweep(found: RollerLoads) -> tuple[list[float], list[float]]:
    return [at.clearance_mm for at in found.sweep], [at.max_force_n for at in found.sweep]


def _bars(values: Sequence[float], bottom: float, top: float, rows: int) -> Iterator[str]:
    heights = [round(8 * rows * (value - bottom) / (top - bottom or 1)) for value in values]
    for row in reversed(range(rows)):
        scale = {0: f"{bottom / 1000:.4g}", rows - 1: f"{top / 1000:.4g}"}.get(row, "")
        cells = "".join(_EIGHTHS[min(max(height - 8 * row, 0), 8)] for height in heights)
        yield f"{scale:>{_MARGIN - 1}} │{cells}".rstrip()


def _axis(left: str, middle: str, right: str, width: int) -> str:
    between = middle.center(width - len(left) - len(right))
    return f"{'':{_MARGIN}}└{'─' * width}\n{'':{_MARGIN}} {left}{between}{right}"


def save_plots(found: RollerLoads, path: Path) -> None:
    if (kind := path.suffix.lower().removeprefix(".")) not in _FORMATS:
        raise InputError(f"--plot: {path} must end in .png, .svg or .pdf.")
    from matplotlib.figure import Figure  # it is slow to load, and only --plot needs it

    figure = Figure((10, 4), layout="constrained")
    loads, sweep = figure.subplots(1, 2)
    for first, name in enumerate(("Rollers 1, 3, 5…", "Rollers 2, 4, 6…")):
        forces = np.array(found.forces_n[first::2]) / 1000
        loads.plot(found.angles_deg[first::2], forces, marker="os"[first], markersize=3, label=name)
    loads.set(xlabel="Angle from the radial load, °", ylabel="Force, kN", xticks=range(0, 361, 90))
    loads.set_title(f"{found.loaded_rollers} of {len(found.forces_n)} rollers carry load")
    gaps, largest = _sweep(found)
    sweep.plot(gaps, np.array(largest) / 1000)
    sweep.plot(found.clearance_mm, found.max_force_n / 1000, "s", label="As given")
    sweep.plot(found.best_clearance_mm, found.best_max_force_n / 1000, "o", label="Best")
    sweep.set(xlabel="Axial clearance, mm", ylabel="Largest force, kN")
    sweep.set_title(f"Best clearance: {found.best_clearance_mm:z.3f} mm")
    for axes in (loads, sweep):
        axes.grid(alpha=0.3)
        axes.legend()
    with replacing(path) as draft:
        figure.savefig(draft, format=kind, dpi=150)
