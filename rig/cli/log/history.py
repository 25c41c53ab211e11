"""`rig log history`"""

from rig.cli.front_end import on_a_terminal
from rig.cli.options import LanguageCode, Light, Log, Part
from rig.errors import InputError
from rig.log.location import open_reader
from rig.setup.languages import Languages


def history(
    part: Part = None, light: Light = False, log: Log = None, language: LanguageCode = None
) -> None:
    """Browse the records with their control charts. At the bench, F8 does the same."""
    from rig.ui.history_app import HistoryApp
    from rig.ui.terminal import run_on_terminal

    open_reader(log).close()
    if not on_a_terminal():
        raise InputError("The history screen needs a terminal. Use `rig log list` or `rig spc`.")
    say = Languages().chosen(language)
    run_on_terminal(HistoryApp(lambda: open_reader(log), part or "", light=light, language=say))
