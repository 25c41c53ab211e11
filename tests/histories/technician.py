"""An honest technician with one bearing at a real bench.

They do to the true bearing what each instruction says, and type its true values. They make slips,
but they never lie, and they never change a bearing without confirming a step.
"""

import uuid
from itertools import count

from rig.log.model.job import Job
from rig.log.model.records import Record
from rig.procedure.view import Action, Prompt
from rig_drivers.readings import Tightening
from tests.bench import Bench
from tests.histories.shop import Shop
from tests.histories.truth import Chance, Paper, TrueBearing

# How the keys of the instructions start that change the bearing.
_CHANGING = (
    "assemble.", "gauge.fit", "gauge.secure", "adjust.apart", "adjust.clean", "adjust.fit",
    "adjust.secure", "mount.align", "mount.cassette", "mount.place", "mount.second",
    "mount.set-screws", "mount.shaft", "mount.tighten", "prepare.base",
)  # fmt: skip
_CHANGING_THE_CASSETTE = ("loosen", "pin", "tighten")
_WITH_TIGHT_SCREWS = ("adjust.turn", "adjust.pull", "mount.turn", "resistance.", "runout.", "seal")
_PLAY = 0.1  # mm; it only advises the first setting
_LEVER = 0.25  # m
_MOST_STEPS = 400
_HURRIED = count(10**9, 1000)  # seconds, so that no timer is waited for


class Technician:
    def __init__(self, bench: Bench, shop: Shop, bearing: TrueBearing, chance: Chance) -> None:
        self.bad_luck = 0.0  # how often a value turns out bad
        self.granter = ""  # who is asked for a concession
        self.remarks: list[str] = []  # what they did, for the story
        self.records: list[Record] = []
        self._bench = bench
        self._runner = bench.runner
        self._shop = shop
        self._bearing = bearing
        self._chance = chance
        self._runner.station.listen = lambda _: None
        self._runner.station.clock = _HURRIED.__next__
        self._runner.on_record = self._file

    @property
    def job(self) -> Job | None:
        return self._runner.job

    @property
    def prompt(self) -> Prompt:
        return self._runner.prompt()

    def take_up(self, serial: str, *, stays_assembled: bool = False, moves: bool = True) -> None:
        """Scan a number, and answer the bench's questions until it has a job in hand."""
        for _ in range(12):
            if self.job:
                return
            prompt = self.prompt
            is_another = prompt.subject and prompt.subject.serial != serial
            if prompt.asks == "serial":
                self._runner.enter(serial)
            elif prompt.key == "identify.resume" and is_another:
                self._runner.act(Action.BACK)
            elif Action.CLOSE in prompt.actions and self._chance.happens(0.4):
                self._act(Action.CLOSE, "closes the old job")
            elif prompt.key == "identify.move" and not moves:
                self._act(Action.NEW, "starts again")
            elif stays_assembled and Action.REPEAT in prompt.actions:
                self._act(Action.REPEAT, "leaves it assembled")
            else:
                self.remarks.append(f"accepts {prompt.key}")
                self._runner.enter()
        raise AssertionError(self._stuck())

    def take_up_afresh(self, serial: str) -> None:
        """Begin from the single parts. A job that this bench has open is abandoned first."""
        self.take_up(serial, moves=False)
        while self.job.has_touched or self.job.start.event.stays_assembled or self.job.parked:
            self.abandon()
            self.take_up(serial, moves=False)

    def work(self, steps: int = _MOST_STEPS, until: str | None = None) -> None:
        """Follow the instructions for that many steps, up to a prompt, or to the verdict."""
        if not self.job.has_touched:
            self._begin()
        for _ in range(steps):
            if self.job is None or (until and self.prompt.key.startswith(until)):
                break
            self._step()
        else:
            assert steps < _MOST_STEPS or self.job is None, self._stuck()
        if self.job:
            self.remarks.append(f"works up to {self.prompt.key}")

    def go_back(self, steps: int) -> None:
        """Back changes the log, and leaves the bearing as it is."""
        for _ in range(steps):
            # It would be a lie to take back a fault that was found.
            if self.job is None or self.job.failed or Action.BACK not in self.prompt.actions:
                break
            self._runner.act(Action.BACK)
            if self.prompt.key == "identify.opened":
                self._act(Action.FIRST, "admits that it may have been opened")
        self.remarks.append(f"goes back to {self.prompt.key}")

    def press_enter_by_habit(self) -> None:
        """Confirm a step of a new job that was never carried out, and back right out again."""
        if self.prompt.asks == "confirm":
            self._runner.enter()
            self._runner.act(Action.BACK)
        self._act(Action.BACK, "presses Enter by habit, and backs out")
        if self.prompt.key == "identify.opened":
            self._act(Action.SECOND, "says that it was not touched")

    def loosen_a_screw(self) -> None:
        """The wrench reports it, and the technician admits it if the bench asks."""
        prompt = self.prompt
        is_tight = prompt.key.startswith(_WITH_TIGHT_SCREWS) or prompt.key == "verdict"
        if self._shop.has_a_wrench and is_tight and not self.job.failed:
            self.remarks.append("loosens a screw with the wrench")
            self._bearing.disturb()
            self._use_the_wrench(loosens=True)

    def renumber(self, serial: str) -> bool:
        """Say whether the bench has taken the new number."""
        self._runner.act(Action.SERIAL)
        self._runner.enter(serial)
        if self.prompt.asks == "choice":  # that number has a record already
            self._runner.act(Action.SECOND)
        is_taken = self.job.subject.serial == serial
        self.remarks.append(f"renumbers it to {serial}" + ("" if is_taken else " (refused)"))
        self._runner.cancel()
        return is_taken

    def park(self) -> None:
        self._act(Action.PARK, "parks it")

    def abandon(self) -> None:
        self._act(Action.ABANDON, "abandons it")
        self._runner.enter("No time")
        assert self.job is None, self._stuck()

    def find_damage(self) -> None:
        if Action.FAIL not in self.prompt.actions:
            return
        self._act(Action.FAIL, "drops it, and says so")
        if self.prompt.key == "fail":
            self._runner.enter("It was dropped")
        self._bearing.disturb()

    def _begin(self) -> None:
        if not self.job.start.event.stays_assembled:
            self._bearing.take_apart()
        for _ in range(10):
            if self.job.has_touched:
                return
            self._step()
        raise AssertionError(self._stuck())

    def _step(self) -> None:
        prompt = self.prompt
        if prompt.key.startswith(_CHANGING):
            self._bearing.disturb()
        elif prompt.key.startswith("seal.") and prompt.key.endswith(".fit"):
            self._bearing.change_only("sealed")
        elif prompt.key in _CHANGING_THE_CASSETTE:
            self._bearing.change_only("slide_resistance")
        if prompt.key.endswith(".screw"):
            self._use_the_wrench()
        elif prompt.waits:
            self._runner.poll()
        elif prompt.asks == "choice":
            self._choose(prompt)
        elif prompt.asks == "confirm":
            self._confirm(prompt)
        else:
            self._type(self._reading(prompt))

    def _choose(self, prompt: Prompt) -> None:
        if "loosened" not in prompt.picture.texts[0]:
            self._runner.act(Action.FIRST)
        elif self._chance.happens(0.5):
            self._bearing.disturb()
            self._act(Action.FIRST, "has loosened screws, and says so")
        else:
            self._runner.act(Action.SECOND)

    def _confirm(self, prompt: Prompt) -> None:
        is_out_of_limits = Action.CONCEDE in prompt.actions
        if is_out_of_limits and self.granter and self._chance.happens(0.25):
            self._ask_for_a_concession()
        elif is_out_of_limits and Action.REPEAT in prompt.actions and self._chance.happens(0.25):
            self._act(Action.REPEAT, "measures again")
        else:
            self._runner.enter()

    def _ask_for_a_concession(self) -> None:
        self._act(Action.CONCEDE, f"asks {self.granter} for a concession")
        self._runner.enter(self.granter)
        if self.prompt.key == "concession.reason":
            self._runner.enter("The customer agrees")
        self._runner.cancel()

    def _reading(self, prompt: Prompt) -> float:
        if prompt.asks == "lowest" or prompt.key.endswith(".stop.0"):
            return 0
        if prompt.asks == "setting":  # as it is, after an interruption
            return self._runner.view().setting or 0
        if prompt.key.startswith("gauge."):
            return _PLAY
        stage = prompt.key.partition(".")[0]
        if prompt.asks == "resistance":
            name = "resistance" if stage == "adjust" else stage
            is_a_torque = self._bearing.limits[name].unit == "Nm"
            return self._measure(name) / (_LEVER if is_a_torque else 1)
        if prompt.asks == "value":
            return self._measure(prompt.key.replace(".", "_"))
        assert prompt.asks in ("highest", "range", "reading"), self._stuck()
        return self._measure(prompt.picture.dials[0].name)

    def _measure(self, name: str) -> float:
        bearing = self._bearing
        if name not in bearing.values:
            is_good = not self._chance.happens(self.bad_luck)
            bearing.values[name] = self._chance.value(bearing.limits[name], is_good=is_good)
            if not is_good:
                self.remarks.append(f"finds a bad {name}")
        bearing.values[name].read_in.add(self.job.subject.job)
        return bearing.values[name].number

    def _type(self, number: float) -> None:
        text = f"{number:.6f}"
        self._runner.enter(text)
        if self._bench.refusal:  # the value is only questioned
            self._runner.enter(text)

    def _use_the_wrench(self, *, loosens: bool = False) -> None:
        report = Tightening(self._shop.torque, uuid.uuid4().hex, loosens)
        self._runner.station.receive("tightening", [report])
        self._runner.poll()

    def _act(self, action: Action, remark: str) -> None:
        self.remarks.append(remark)
        self._runner.act(action)

    def _file(self, record: Record) -> None:
        results = record.findings.results
        measured = {result.name: result.value for result in results if not result.taken_over}
        self._bearing.papers.append(Paper(record.hash, self._bearing.builds, measured))
        self._bearing.concede({r.name: r.value for r in results if r.verdict == "concession"})
        self.records.append(record)
        self.remarks.append(f"logs {record.findings.verdict} as record {len(self._bearing.papers)}")

    def _stuck(self) -> str:
        return f"The bench is stuck at {self.prompt.key}: {self._bench.refusal}"
