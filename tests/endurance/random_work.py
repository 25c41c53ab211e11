"""A technician works at random, and a model of the truth judges each pass that the bench gives.

The model knows each bearing's true values, which change whenever its setting or its screws do.
The technician presses any key at any time, but never gives a false value or a false answer.
"""

import random
import sqlite3
from collections import Counter, defaultdict
from contextlib import ExitStack, closing
from dataclasses import dataclass, field

import pytest

from rig.log.verify import verify
from rig.procedure.view import ANSWERS, Action, Meter, Options, ScrewPicture, Summary
from rig_drivers.readings import Fault, Reading
from rig_simulators import technician
from rig_simulators.bearing import Bearing, Design
from tests.bench import TYPED_BENCH, Bench, records_in
from tests.procedure.wrench import DIGITAL, hit

LEVER = 0.25  # m
TORQUE = 25  # Nm
KEYS = [*Action, *[Action.REPEAT] * 6]


@dataclass(frozen=True)
class Characteristic:
    lower: float
    upper: float
    good: tuple[float, ...]
    bad: tuple[float, ...]
    accuracy: float = 1e-9  # relative

    def draw(self, rng):
        return rng.choice(self.bad if rng.random() < 0.12 else self.good)


CHARACTERISTICS = {
    "resistance": Characteristic(9, 11, (10.0, 10.4, 9.6), (8.9, 11.1, 7.0, 14.0), accuracy=0.015),
    "radial": Characteristic(0, 0.04, (0.01, 0.02, 0.03), (0.041,)),
    "axial": Characteristic(0, 0.04, (0.012, 0.022), (0.041,)),
    "own_height": Characteristic(0, 30.5, (30.0, 30.2, 30.4), (30.6,)),
}


@dataclass
class TrueBearing:
    values: dict[str, float]
    measured: set[str] = field(default_factory=set)  # since the values last changed
    has_a_loose_screw: bool = False


class Work(ExitStack):
    """This is one history at a bench with typed gauges. Subclasses add a feature's moves."""

    bench_file = TYPED_BENCH
    must_happen = ("switch", "change after measuring")

    def __init__(self, log, part, seed):
        super().__init__()
        self.log = log
        self.part = part
        self.rng = random.Random(seed)
        self.happened = Counter()
        self.story = []
        self.bearings = defaultdict(lambda: TrueBearing(self.draw_values()))
        self.job = ""
        self.judged = 0
        self.start()
        self.callback(lambda: self.bench.close())
        self.other_program = self.enter_context(closing(sqlite3.connect(log, isolation_level=None)))

    def start(self):
        self.bench = Bench(self.log, self.part, self.bench_file, first_serial="1")
        self.runner = self.bench.runner
        self.bench.log.wait_for_locks(0)
        self.bench.log.connection.execute("PRAGMA synchronous = OFF")

    def play(self, length):
        for _ in range(length):
            moves = self.moves()
            [move] = self.rng.choices(list(moves), list(moves.values()))
            self.story.append(f"{move.__name__}:")
            move()
            self.judge()
        table = self.bench.log.table
        assert verify(table.chain(), table.last_seq()).problems == []

    def moves(self):
        """Give the moves that are possible now, with their weights."""
        return {
            self.go_on: 9,
            self.work_to_the_verdict: 3,
            self.press: 3,
            self.go_back: 1,
            self.scan: 1,
            self.put_aside_and_take_up: 2,
            self.fumble: 1,
            self.make_another_setting: 2,
            self.lock_or_free_the_log: 4 if self.other_program.in_transaction else 1,
            self.cut_the_power: 1,
        }

    @property
    def bearing(self):
        """Give the bearing on the bench. Several may be in work."""
        if self.runner.job:
            self.job = self.runner.job.subject.job
        return self.bearings[self.job]

    @property
    def shows_the_verdict(self):
        return isinstance(self.bench.prompt.picture, Summary)

    def draw_values(self):
        return {name: one.draw(self.rng) for name, one in CHARACTERISTICS.items()}

    def change_the_bearing(self):
        self.happened["change after measuring"] += bool(self.bearing.measured)
        self.bearing.values = self.draw_values()
        self.bearing.measured.clear()
        self.story.append(f"    The bearing now has {self.bearing.values}.")

    def measure(self, name):
        self.bearing.measured.add(name)
        return self.bearing.values[name]

    def enter(self, text=""):
        self.story.append(f"    {text!r} at {self.bench.prompt.key}")
        self.runner.enter(str(text))
        self.judge()

    def act(self, action):
        self.story.append(f"    {action.name} at {self.bench.prompt.key}")
        self.runner.act(action)
        self.judge()

    def go_on(self):
        self.follow_prompts(self.rng.randint(1, 10))

    def work_to_the_verdict(self):
        self.follow_prompts(40)

    def follow_prompts(self, most):
        for _ in range(most):
            self.follow(self.bench.prompt)
            if self.shows_the_verdict:
                return  # so that other moves often meet a bearing that has all its results

    def follow(self, prompt):
        """Do what the prompt asks, as a careful technician would."""
        match prompt.asks:
            case "confirm":
                self.carry_out(prompt)
            case "choice":
                self.choose(prompt)
            case "resistance":
                self.enter(f"{self.measure('resistance') / LEVER:.2f}")
            case "lowest":
                self.enter(0)
            case "highest" | "range":
                self.enter(self.measure(prompt.picture.dials[0].name))
            case "setting":
                self.enter(self.rng.choice(["0.02", "0.3"]))
            case "text":
                self.enter("T-1")
            case "serial" if isinstance(prompt.picture, Options):
                self.enter(self.rng.choice(["", prompt.picture.rows[0].value]))
            case _:
                self.enter()

    def carry_out(self, prompt):
        tightens = isinstance(prompt.picture, ScrewPicture)
        if tightens or prompt.setting is not None:
            self.change_the_bearing()
        if tightens:
            self.bearing.has_a_loose_screw = False
        self.enter()

    def choose(self, prompt):
        """Where the bench asks about the screws, the first answer says that they were moved."""
        answers = ANSWERS[: len(prompt.picture.texts)]
        self.act(Action.FIRST if self.bearing.has_a_loose_screw else self.rng.choice(answers))

    def press(self):
        action = self.rng.choice(KEYS)
        if action in ANSWERS and self.bearing.has_a_loose_screw:
            return  # it might deny that
        for _ in range(self.rng.randint(1, 4)):
            self.act(action)

    def go_back(self):
        for _ in range(self.rng.randint(1, 10)):
            self.act(Action.BACK)

    def scan(self):
        if self.rng.random() < 0.5:
            self.act(Action.PARK)
        if self.bench.prompt.asks in ("confirm", "serial", "operator"):
            self.enter(self.rng.choice(["WR-1", "WR-2", "WR-3", "Operator 8"]))

    def put_aside_and_take_up(self):
        """Another bearing is begun in between."""
        if not self.runner.job:
            return
        serial = self.runner.job.subject.serial
        for scanned in (f"WR-{self.rng.randint(4, 9)}", serial):
            self.act(Action.PARK)
            if self.bench.prompt.asks == "serial":
                self.enter(scanned)
        if not self.runner.job and self.bench.prompt.asks == "confirm":
            self.enter()  # to go on with the open job
        self.happened["switch"] += bool(self.runner.job and self.runner.job.parked)

    def fumble(self):
        asks = self.bench.prompt.asks
        no_number = "1,250" if asks == "resistance" else "1,2,5"  # in mm, 1,250 is a reading
        if self.runner.job and self.bench.prompt.entry:
            self.enter(self.rng.choice(["", "x", no_number, "nan", "0 N"]))

    def make_another_setting(self):
        self.act(Action.OTHER)
        if self.bench.prompt.asks != "setting":
            return
        self.enter(self.rng.choice(["0.02", "0.3", "0.2 + 0.1", "0.5"]))
        if self.bench.prompt.asks != "confirm" or self.bench.prompt.setting is None:
            return
        self.change_the_bearing()
        if self.rng.random() < 0.5:
            self.enter()
        else:
            self.cut_the_power()

    def lock_or_free_the_log(self):
        is_locked = self.other_program.in_transaction
        self.story.append("    The log is freed." if is_locked else "    The log is locked.")
        self.other_program.execute("ROLLBACK" if is_locked else "BEGIN IMMEDIATE")
        self.runner.saver.retry_at = 0
        self.runner.poll()

    def cut_the_power(self):
        self.story.append("    The power is cut.")
        self.bench.close()
        self.other_program.rollback()
        self.start()

    def judge(self):
        """Check the record that the last input has logged, if there is one."""
        table = self.bench.log.table
        if table.last_seq() == self.judged:
            return
        self.judged = table.last_seq()
        if table.last_row().kind != "closed":
            return
        record = records_in(self.log)[-1]
        if record.findings.verdict == "pass":
            self.happened["pass"] += 1
            self.check_a_pass(record.findings, self.bearings[record.subject.job])

    def check_a_pass(self, findings, bearing):
        assert not bearing.has_a_loose_screw
        for name in ("resistance", "radial", "axial"):
            check_result(findings, bearing, name)


def check_result(findings, bearing, name):
    wanted = CHARACTERISTICS[name]
    truth = bearing.values[name]
    assert name in bearing.measured, f"{name} was not measured after the last change"
    assert wanted.lower <= truth <= wanted.upper, f"{name} is truly {truth}"
    logged = findings.result(name).value
    assert logged == pytest.approx(truth, rel=wanted.accuracy), f"{name} is {truth}, not {logged}"


class LiveWork(Work):
    """The force gauge sends its readings, and may fail during a pull."""

    bench_file = TYPED_BENCH.replace('"manual"\nunit = "N"', '"mark10"\nport = "/nonexistent"')
    must_happen = (*Work.must_happen, "spoiled pull")
    clock = 0.0

    def moves(self):
        return super().moves() | {self.spoil_a_pull: 20 if self.waits_for_a_pull else 0}

    @property
    def waits_for_a_pull(self):
        prompt = self.bench.prompt
        return prompt.waits and isinstance(prompt.picture, Meter)

    def follow(self, prompt):
        if self.waits_for_a_pull:
            self.pull()
            return
        if isinstance(prompt.picture, Meter) and prompt.picture.live:
            self.hear([0.0] * 64)
        super().follow(prompt)

    def pull(self):
        resistance = self.measure("resistance")
        bearing = Bearing(Design(resistance, arm=LEVER), "lot", "1")
        bearing.resistance_at = lambda _: resistance
        self.story.append("    The ring is pulled.")
        self.hear(technician.pull(bearing, int(self.clock)).tracks["resistance"])

    def spoil_a_pull(self):
        """The readings look good, whatever the bearing is like."""
        kind = self.rng.choice(["silent", "port", "overload", "mode", "unit"])
        self.hear([0.0] * 40 + [10 / LEVER] * 150, Fault(kind, "It failed."))
        self.hear([0.0] * 150)
        self.happened["spoiled pull"] += 1

    def hear(self, newtons, *faults):
        readings = []
        for value in newtons:
            self.clock += technician.PULL_STEP
            readings.append(Reading(value, "N", 0.01, self.clock))
        self.runner.station.receive("resistance", [*readings, *faults])
        self.runner.poll()


class WrenchWork(Work):
    """A digital wrench reports each screw, also when no step has asked for one."""

    bench_file = DIGITAL
    must_happen = (*Work.must_happen, "loosening after measuring", "bad screw")

    def moves(self):
        # A report that is not yet in the log is lost in a power cut, and no bench can know of it.
        if not self.runner.job or self.other_program.in_transaction:
            return super().moves()
        return super().moves() | {
            self.loosen_a_screw: 8 if self.shows_the_verdict else 1,
            self.use_the_wrench_elsewhere: 1 if self.bearing.measured else 0,
            self.overtighten_a_screw: 10 if self.waits_for_a_screw else 0,
        }

    @property
    def waits_for_a_screw(self):
        prompt = self.bench.prompt
        return prompt.waits and isinstance(prompt.picture, ScrewPicture)

    def follow(self, prompt):
        if not self.waits_for_a_screw:
            super().follow(prompt)
            return
        self.change_the_bearing()
        self.bearing.has_a_loose_screw = False
        self.report(TORQUE)

    def loosen_a_screw(self):
        self.happened["loosening after measuring"] += bool(self.bearing.measured)
        self.change_the_bearing()
        self.bearing.has_a_loose_screw = True
        self.report(20, loosens=True)

    def use_the_wrench_elsewhere(self):
        self.report(8)

    def overtighten_a_screw(self):
        self.happened["bad screw"] += 1
        self.report(30)
        self.loosen_a_screw()

    def report(self, torque, loosens=False):
        verb = "loosens" if loosens else "tightens"
        self.story.append(f"    The wrench {verb} with {torque} Nm at {self.bench.prompt.key}")
        hit(self.bench, torque, loosens=loosens)

    def check_a_pass(self, findings, bearing):
        super().check_a_pass(findings, bearing)
        assert set(findings.screw_torques) <= {TORQUE}


class OwnStepsWork(Work):
    """The shop has the balls' batch scanned, and the height of the closed bearing measured."""

    STEPS = """
[[steps]]
text = "Scan the balls"
scan = "Ball batch"

[[steps]]
text = "Measure the height"
value = "Height"
unit = "mm"
upper = 30.5
before = "verdict"
"""

    def __init__(self, log, part, seed):
        super().__init__(log, part + self.STEPS, seed)

    def follow(self, prompt):
        if prompt.asks == "value":
            self.enter(self.measure("own_height"))
        else:
            super().follow(prompt)

    def check_a_pass(self, findings, bearing):
        super().check_a_pass(findings, bearing)
        check_result(findings, bearing, "own_height")
        assert "Ball batch" in dict(findings.entered)


class OwnStepsAndWrenchWork(OwnStepsWork, WrenchWork):
    """The height must be measured again after the wrench has moved a screw."""
