"""`rig.simulate` works a user's part and bench files on a bearing with known true values.

It runs the twin of the bench in memory, switches the line faults on and off, and records the whole
dialogue. A fault that never began is an error, since its test would prove nothing.
"""

import tempfile
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar, overload

from rig.api.opening import FilePath, as_path
from rig.api.prompt import Prompt, Prompts
from rig.api.record import BearingRecord, record_for_programs
from rig.demo.activity import Activity, activity_of
from rig.demo.actual import parse_actual
from rig.demo.auto import StuckError, work
from rig.demo.bench import usual_bench
from rig.demo.mishaps import Mishap
from rig.demo.own_bearing import SimulatedBearing, TrueValues, check_number
from rig.demo.screwing import WrenchSlip
from rig.demo.session import TwinRunner, open_twin
from rig.errors import InputError, suggest
from rig.log.model.records import Record
from rig.procedure.view import Action
from rig.setup.bench import Bench, load_bench
from rig.setup.fields import clean_text
from rig.setup.recipe import Recipe, load_recipe
from rig_pytest import listeners
from rig_simulators.line import LINE_FAULTS

FAULTS = {**LINE_FAULTS, "unplugged": "the port is gone"}


@dataclass(frozen=True)
class LineFault:
    """A fault begins `after` so many simulated seconds from when the step `at` is first shown."""

    role: str
    fault: str
    at: str = "pull"
    after: float = 3.0
    lasts: float = 2.0

    def __post_init__(self) -> None:
        if not isinstance(self.fault, str) or self.fault not in FAULTS:
            raise InputError(
                f"{self.fault!r} is not a known fault. {suggest(str(self.fault), FAULTS)}"
            )
        for name in ("after", "lasts"):
            check_number(name, getattr(self, name), 0, float("inf"))

    def is_for(self, step: str) -> bool:
        return f"{step}.".startswith(f"{self.at}.") or self.at == step.rpartition(".")[2]


@dataclass(frozen=True)
class SimulatedRecord(BearingRecord):
    """A simulated record also holds what the bench showed on the way."""

    advice: tuple[float, ...] = ()  # the setting that was asked for at each assembly, in mm
    prompts: tuple[Prompt, ...] = field(default=(), repr=False)
    refusals: tuple[str, ...] = field(default=(), repr=False)
    warnings: tuple[str, ...] = field(default=(), repr=False)  # of steps and gauges
    notices: tuple[str, ...] = field(default=(), repr=False)  # on the simulation itself
    dialogue: str = field(default="", repr=False)


class _Switch(NamedTuple):
    """A fault is to be switched on or off at a simulated time."""

    time: float
    fault: LineFault
    on: bool


class _RecordingRunner(TwinRunner):
    """This runner notes what the bench shows and what it is told, and switches the faults."""

    def begin(self, faults: Sequence[LineFault]) -> None:
        self.prompts: list[Prompt] = []
        self.advice: list[float] = []
        self.refusal_texts: list[str] = []
        self.warnings: list[str] = []
        self.lines: list[str] = []
        self.pending_faults = list(faults)
        self._switches: list[_Switch] = []
        self._numbering = Prompts()
        self._alerts = set[str]()

    def poll(self) -> None:
        self._record_screen()
        self._switch_what_is_due()
        super().poll()
        self._record_screen()

    def enter(self, text: str = "") -> None:
        self._record_answer(text or "Enter", lambda: TwinRunner.enter(self, text))

    def act(self, action: Action) -> None:
        self._record_answer(f"/{action.value}", lambda: TwinRunner.act(self, action))

    def pause(self) -> None:
        super().pause()
        self._switch_what_is_due()

    def _switch_what_is_due(self) -> None:
        for switch in sorted(self._switches, key=lambda switch: switch.time):
            if switch.time <= self.station.now():
                self._switches.remove(switch)
                self._switch(switch.fault, on=switch.on)

    def end(self) -> None:
        """A fault does not outlast its bearing."""
        self.pending_faults += [fault for _, fault, on in self._switches if on]
        for _, fault, on in self._switches:
            if not on and fault not in self.pending_faults:
                self._switch(fault, on=False)

    def _switch(self, fault: LineFault, *, on: bool) -> None:
        port = self.station.ports[fault.role]
        self.lines.append(f"    ({fault.role}: {fault.fault} {'begins' if on else 'ends'})")
        if fault.fault == "unplugged":
            port.plugged = not on
        elif on:
            port.switch_on(fault.fault)
        else:
            port.switch_off(fault.fault)

    def _record_answer(self, answer: str, give: Callable[[], None]) -> None:
        self._record_screen()
        refusal = self.view().refusal
        give()
        view = self.view()
        if not (view.refusal and view.refusal == refusal):  # else it is only tried again
            self.lines.append(f"  > {answer}")
        if view.refusal and view.prompt.asks == "serial":
            raise InputError(view.refusal)
        self._record_screen()

    def _record_screen(self) -> None:
        view = self.view()
        prompt = self._numbering.of(view)
        if not self.prompts or prompt.id != self.prompts[-1].id:
            self.prompts.append(prompt)
            self.lines.append(f"[{prompt.step}] " + prompt.text.replace("\n", "\n    "))
            if activity_of(view.prompt) is Activity.FIT_SETTING and view.setting is not None:
                self.advice.append(view.setting)
            self._schedule_faults(prompt.step)
        troubles = [f"{gauge.role}: {gauge.trouble}" for gauge in view.gauges if gauge.trouble]
        warnings = [*prompt.warnings, *troubles]
        self.refusal_texts += self._record_alerts("✗", [view.refusal])
        self.warnings += self._record_alerts("!", warnings)
        self._alerts = {view.refusal, *warnings}

    def _schedule_faults(self, step: str) -> None:
        for fault in [fault for fault in self.pending_faults if fault.is_for(step)]:
            self.pending_faults.remove(fault)
            begins = self.station.now() + fault.after
            self._switches.append(_Switch(begins, fault, on=True))
            self._switches.append(_Switch(begins + fault.lasts, fault, on=False))

    def _record_alerts(self, mark: str, texts: Sequence[str]) -> list[str]:
        """Add those texts to the dialogue that were not on the last screen, and return them."""
        new = [text for text in texts if text and text not in self._alerts]
        self.lines += [f"  {mark} {text}" for text in new]
        return new


@overload
def simulate(
    part: FilePath | Recipe,
    *,
    bench: FilePath | None = None,
    bearing: SimulatedBearing | None = None,
    seed: int = 1,
    slip: str | None = None,
    faults: Sequence[LineFault] = (),
    log: FilePath | None = None,
    actual: Mapping[str, object] | None = None,
) -> SimulatedRecord: ...


@overload
def simulate(
    part: FilePath | Recipe,
    *,
    bench: FilePath | None = None,
    bearing: Sequence[SimulatedBearing],
    seed: int = 1,
    slip: str | None = None,
    faults: Sequence[LineFault] = (),
    log: FilePath | None = None,
    actual: Mapping[str, object] | None = None,
) -> list[SimulatedRecord]: ...


def simulate(
    part: FilePath | Recipe,
    *,
    bench: FilePath | None = None,
    bearing: SimulatedBearing | Sequence[SimulatedBearing] | None = None,
    seed: int = 1,
    slip: str | None = None,
    faults: Sequence[LineFault] = (),
    log: FilePath | None = None,
    actual: Mapping[str, object] | None = None,
) -> SimulatedRecord | list[SimulatedRecord]:
    """Work a bearing, or a list of them as one lot, in simulated time. See docs/simulation.md."""
    recipe = part if isinstance(part, Recipe) else load_recipe(as_path("part", part))
    setup = usual_bench() if bench is None else load_bench(as_path("bench", bench))
    lot = _list_of("bearing", SimulatedBearing, SimulatedBearing() if bearing is None else bearing)
    faults = _list_of("faults", LineFault, faults)
    true_values = [TrueValues(one, recipe) for one in lot]
    mishap = _mishap_called(slip)
    _check_roles(faults, setup)
    really = parse_actual({} if actual is None else actual, setup, "actual")
    records = []
    with ExitStack() as stack:
        if not log:
            folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="rig-"))
            log = f"{folder}/log.db"
        resistance = max((one.resistance or 0 for one in true_values), default=0)
        runner = stack.enter_context(
            open_twin(
                _RecordingRunner,
                as_path("log", log),
                recipe,
                setup,
                seed=seed,
                resistance=resistance,
                actual=really,
            )
        )
        runner.follower.next_mishap = lambda _: mishap()
        for one, own in zip(lot, true_values, strict=True):
            runner.follower.true_values = own
            runner.next_serial = "" if one.serial is None else clean_text(str(one.serial))
            records.append(_work_one(runner, faults, slip, [*runner.twin.notices, *own.notices]))
    return records if isinstance(bearing, Sequence) else records[0]


def _mishap_called(slip: str | None) -> type[Mishap]:
    if slip is None:
        return Mishap
    kinds = {kind.name: kind for kind in (*Mishap.kinds, *WrenchSlip.kinds)}
    if not isinstance(slip, str) or slip not in kinds:
        raise InputError(f"slip: {slip!r} is not known. {suggest(str(slip), kinds)}")
    return kinds[slip]


def _check_roles(faults: Sequence[LineFault], bench: Bench) -> None:
    for fault in faults:
        if fault.role not in bench.instruments:
            cure = (
                suggest(str(fault.role), bench.instruments)
                if bench.instruments
                else "All its gauges are typed."
            )
            raise InputError(f"faults: the bench has no connected gauge {fault.role!r}. {cure}")


_T = TypeVar("_T")


def _list_of(name: str, kind: type[_T], given: object) -> list[_T]:
    found: list[Any] = list(given) if isinstance(given, Sequence) else [given]
    if not all(isinstance(one, kind) for one in found):
        raise InputError(f"{name}: must be a rig.{kind.__name__}, or a list of them.")
    return found


def _work_one(
    runner: _RecordingRunner, faults: Sequence[LineFault], slip: str | None, notices: list[str]
) -> SimulatedRecord:
    runner.begin(faults)
    try:
        [record] = work(runner, 1, concedes=False)
        runner.end()
        if slip and not runner.follower.mishap.happened:
            notices.append(f"The slip {slip} cannot happen with this part and bench.")
    except StuckError as error:
        raise InputError(f"The simulated technician cannot go on. {error}") from None
    finally:
        dialogue = "\n".join([*(f"Notice: {notice}" for notice in notices), *runner.lines])
        for listener in listeners:
            listener(dialogue)
    for fault in runner.pending_faults:  # a test of a fault that never came would prove nothing
        steps = dict.fromkeys(prompt.step for prompt in runner.prompts)
        raise InputError(
            f"faults: {fault.fault} never began, since the work did not go on for "
            f"{fault.after:g} s after a step {fault.at!r}. The steps were: {', '.join(steps)}."
        )
    return _with_what_was_shown(record, runner, notices, dialogue)


def _with_what_was_shown(
    record: Record, runner: _RecordingRunner, notices: Sequence[str], dialogue: str
) -> SimulatedRecord:
    return SimulatedRecord(
        **vars(record_for_programs(record)),
        advice=tuple(runner.advice),
        prompts=tuple(runner.prompts),
        refusals=tuple(runner.refusal_texts),
        warnings=tuple(runner.warnings),
        notices=tuple(notices),
        dialogue=dialogue,
    )
