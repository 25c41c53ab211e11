"""What runs beside any front end: syncing with the plant, backups, labels and notices."""

from collections.abc import Callable
from contextlib import ExitStack

from rig.api.notices import log_notices
from rig.errors import InputError
from rig.log.plant.background import BackgroundSync
from rig.procedure.runner import Runner
from rig.setup.bench import Bench
from rig.setup.languages import ENGLISH, Language


def _for_labels(bench: Bench, asked_for: str | None) -> Language:
    """A label goes to the customer, so it does not follow the operator or the key."""
    try:
        return bench.chosen_language(asked_for)
    except InputError:  # a broken `.po` file never stops the bench
        return ENGLISH


class Services(ExitStack):
    def __init__(self, runner: Runner, language: str | None = None) -> None:
        super().__init__()
        self.notices: list[Callable[[], list[str]]] = [log_notices(runner)]
        self.sync: BackgroundSync | None = None
        self._last_words: list[Callable[[], list[str]]] = []
        if folder := runner.station.bench.backup:  # first, so that it ends last
            from rig.log.bench.background_backup import BackgroundBackup

            backup = self.enter_context(BackgroundBackup(runner.log.path, folder))
            self.notices.append(backup.notices)
            self._last_words.append(backup.last_words)
        if plant := runner.station.bench.plant:
            self.sync = self.enter_context(BackgroundSync(runner.log.path, plant))
            self.notices.append(self.sync.notices)
        if wanted := runner.station.bench.printer:
            from rig.reports.printer import BackgroundPrinter

            printer = self.enter_context(
                BackgroundPrinter(wanted, language=_for_labels(runner.station.bench, language))
            )
            runner.on_record = printer.send
            self.notices.append(printer.notices)
            self._last_words.append(printer.last_words)

    def last_words(self) -> list[str]:
        """Say what was left undone. Ask this once the services are closed."""
        return [words for ask in self._last_words for words in ask()]
