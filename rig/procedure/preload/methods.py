"""The part file chooses the method of setting the preload."""

from rig.procedure.preload.grinding import GrindingMethod
from rig.procedure.preload.method import Method, PreloadSetting
from rig.procedure.preload.ring import RingMethod
from rig.procedure.preload.shims import ShimMethod
from rig.setup.parts.wire_race import Ring, Shims, WireRace

__all__ = ["PreloadSetting", "ShimMethod", "method_of"]


def method_of(recipe: WireRace, missing: frozenset[float] = frozenset()) -> Method:
    adjustment = recipe.adjustment
    if isinstance(adjustment, Shims):
        return ShimMethod(adjustment, missing)
    if isinstance(adjustment, Ring):
        return RingMethod(adjustment, adjustment.diameter or recipe.ball_race_diameter)
    return GrindingMethod(adjustment)
