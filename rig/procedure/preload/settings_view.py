"""The review of an adjustment can plot each try's resistance against its setting."""

from collections.abc import Callable, Sequence

from rig import adjust
from rig.adjust.tries import Advice
from rig.procedure.resistance.pulls import Pulls
from rig.procedure.view import SettingsView
from rig.setup.parts.wire_race import Shims, WireRace
from rig_text import figure

_MARGIN = 0.03  # mm, beyond the outermost settings
_MOST_MARKED = 25


def settings_view(
    recipe: WireRace, measured: Sequence[Pulls], advice: Advice, show: Callable[[float], str]
) -> SettingsView:
    tries = tuple((pulls.setting, pulls.combined.resistance, pulls.tone) for pulls in measured)
    coming = (advice.setting, advice.expected or 0.0) if advice.action == "adjust" else None
    named = sorted({pulls.setting for pulls in measured} | ({coming[0]} if coming else set()))
    first, last = named[0] - _MARGIN, named[-1] + _MARGIN
    possible: list[float] = []
    if isinstance(recipe.adjustment, Shims):
        thicknesses, _ = adjust.stackable(recipe.adjustment.sizes)
        possible = thicknesses[(thicknesses >= first) & (thicknesses <= last)].tolist()
    labels = tuple((setting, figure(show(setting).removesuffix(" mm"))) for setting in named)
    marked = tuple(possible) if len(possible) <= _MOST_MARKED else ()
    return SettingsView((first, last), tries, marked, labels, coming)
