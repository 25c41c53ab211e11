"""These part files serve the tests of several subjects."""

from importlib.resources import files

from tests.bench import PART

SHIMS = PART[PART.index('method = "shims"') : PART.index("[runout]")]
RING = PART.replace(
    SHIMS, 'method = "ring"\npitch = "1.5 mm"\nstart = "0.3 mm"\ndiameter = "400 mm"\n'
)
GRINDING = PART.replace(SHIMS, 'method = "grinding"\noversize = "0.1 mm"\nstep = "0.005 mm"\n')
SLEWING_RING = """\
id = "LV-1"
kind = "slewing-ring"
series = "LVA"
ball_race_diameter = "200 mm"

[resistance]
target = "10 Nm"

[mounting]
screws = 4
torque = "25 Nm"

[runout]
radial = "0.04 mm"
axial = "0.04 mm"
"""


def gauged(by, part=PART, more='beyond = "0.05 mm"'):
    return f'{part}\n[gauging]\nby = "{by}"\n{more}\n'


def example(name, *changes):
    text = (files("rig.config") / "examples" / f"{name}.toml").read_text("utf-8")
    for old, new in zip(changes[::2], changes[1::2], strict=True):
        assert old in text
        text = text.replace(old, new)
    return text
