"""A bench that a Python program works."""

import math
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from rig.api.gauge import deadline
from rig.api.opening import FilePath, open_runner
from rig.api.prompt import Prompt, Prompts
from rig.api.record import BearingRecord, record_for_programs
from rig.api.services import Services
from rig.diagnostics import keep_diagnostics
from rig.errors import InputError, suggest
from rig.procedure.runner import Runner
from rig.procedure.view import Action
from rig.setup.recipe import Recipe
from rig_drivers.readings import Reading

POLL = 0.02  # seconds
_WAIT_FOR_GAUGES = 5.0  # seconds, at the start


class RefusedError(InputError):
    """The bench did not take an answer, and stays at its step."""

    def __init__(self, message: str, *, questioned: bool = False) -> None:
        super().__init__(message)
        self.questioned = questioned  # the same answer is taken if it is given again


class Bench:
    """Use it from one thread. Gauges are read all the time, and heard whenever it is asked."""

    def __init__(self, runner: Runner, notices: Sequence[Callable[[], list[str]]] = ()) -> None:
        self._runner = runner
        self._notices = notices
        self._prompts = Prompts()
        self._last_record = runner.last_record
        self.records: list[BearingRecord] = []  # those logged since it was opened

    @property
    def prompt(self) -> Prompt:
        self._runner.poll()
        if (record := self._runner.last_record) and record is not self._last_record:
            self._last_record = record
            self.records.append(record_for_programs(record))
        return self._prompts.of(self._runner.view())

    @property
    def readings(self) -> dict[str, Reading | None]:
        """Of each gauge that is read by the program, by role. None where there is no fresh one."""
        self._runner.poll()
        return {role: g.reading for role, g in self._runner.station.gauges.items() if not g.typed}

    @property
    def refusal(self) -> str | None:
        """Why the last answer or measurement was not taken."""
        return self._runner.view().refusal or None

    @property
    def notices(self) -> list[str]:
        """What the screen shows beside the step."""
        view = self._runner.view()
        unsaved = [f"NOT SAVED. {view.unsaved}"] if view.unsaved else []
        troubles = [f"{gauge.role}: {gauge.trouble}" for gauge in view.gauges if gauge.trouble]
        return [*unsaved, *troubles, *(notice for ask in self._notices for notice in ask())]

    def enter(self, text: str | float = "", *, id: int | None = None) -> Prompt:
        """Answer the prompt, and get the next. With `id`, only if that prompt is still shown."""
        is_no_number = isinstance(text, float) and not math.isfinite(text)
        if is_no_number or isinstance(text, bool) or not isinstance(text, str | int | float):
            raise InputError(f"{text!r:.40} cannot be entered. Give text or a number.")
        prompt = self._asked(id)
        if prompt.asks == "nothing" and not self._runner.is_a_scan(str(text)):
            raise RefusedError("This step goes on by itself. Wait for the next prompt.")
        return self._answer(lambda: self._runner.enter(str(text)))

    def act(self, action: str, *, id: int | None = None) -> Prompt:
        """Do one of the prompt's `actions`, and get the next prompt."""
        if action not in (names := [one.value for one in Action]):
            raise InputError(f"{action!r:.40} is no action. {suggest(str(action), names)}")
        if action not in (offered := self._asked(id).actions):
            raise RefusedError(
                f"{action!r} is not possible now. Use: {', '.join(offered) or 'none'}."
            )
        return self._answer(lambda: self._runner.act(Action(action)))

    def wait(self, timeout: float | None = None) -> Prompt:
        """Until the step that asks for nothing has moved on or refused a measurement."""
        prompt = self.prompt
        refusals = self._runner.refusals
        end = deadline(timeout)
        while prompt.asks == "nothing" and (self.prompt.id, self._runner.refusals) == (
            prompt.id,
            refusals,
        ):
            if time.perf_counter() > end:
                raise TimeoutError(" ".join([f"Still at: {prompt.text}", *self.notices]))
            time.sleep(POLL)
        return self.prompt

    def _asked(self, wanted: int | None) -> Prompt:
        if wanted not in (None, (prompt := self.prompt).id):
            raise RefusedError(
                f"That answer is for prompt {wanted}, but prompt {prompt.id} is shown."
            )
        return prompt

    def _answer(self, give: Callable[[], None]) -> Prompt:
        give()
        if (view := self._runner.view()).refusal:
            raise RefusedError(view.refusal, questioned=view.questioned)
        self._prompts.answered()
        return self.prompt


def wait_for_gauges(runner: Runner) -> None:
    """So that a program's first answers do not come before a gauge's first reading."""
    end = time.perf_counter() + _WAIT_FOR_GAUGES
    runner.poll()
    while runner.station.is_connecting and time.perf_counter() < end:
        time.sleep(POLL)
        runner.poll()


@contextmanager
def open_bench(
    bench: FilePath,
    part: FilePath | Recipe,
    *,
    log: FilePath | None = None,
    operator: str = "",
    serial: str = "",
    order: str = "",
    lot: str = "",
) -> Iterator[Bench]:
    """The bench of `rig run`, for a `with` block. `part` may be a folder of part files."""
    given = {"operator": operator, "serial": serial, "order": order, "lot": lot}
    with (
        open_runner(bench, part, log, **given) as runner,
        keep_diagnostics(runner.log.path),
        Services(runner) as services,
    ):
        wait_for_gauges(runner)
        yield Bench(runner, services.notices)
        services.close()
        for words in services.last_words():
            warnings.warn(words, stacklevel=3)
        if runner.unsaved:
            raise InputError(f"The last step is NOT in the log. {runner.view().unsaved}")
