"""Random actions, faults and restarts never get a bearing a pass that it has not earned.

The model knows each bearing's true resistance and run-out, which change whenever it is opened.
"""

import sqlite3
import tempfile
from collections import defaultdict
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from rig.log.verify import verify
from rig.procedure.view import Action
from rig_drivers.readings import Fault, Reading
from rig_simulators import technician
from rig_simulators.bearing import Bearing, Design
from tests.bench import PART, TYPED_BENCH, Bench, records_in

LIVE_BENCH = TYPED_BENCH.replace('"manual"\nunit = "N"', '"mark10"\nport = "/nonexistent"')
LEVER = 0.25  # m
TRUTHS = st.tuples(
    st.sampled_from([10.0, 10.0, 10.4, 9.6, 8.9, 11.1, 7.0, 14.0]),  # Nm; the window is 9 to 11
    st.sampled_from([0.02, 0.02, 0.02, 0.041]),  # mm; the limit is 0.04
)


class Work(RuleBasedStateMachine):
    passes = switches = 0

    @initialize(live=st.booleans(), truth=TRUTHS)
    def begin(self, live, truth):
        self.folder = tempfile.TemporaryDirectory()
        self.log, self.bench_file = (
            Path(self.folder.name, "log.db"),
            LIVE_BENCH if live else TYPED_BENCH,
        )
        self.clock, self.judged, self.job = 0.0, 0, ""
        self.parts = defaultdict(lambda: SimpleNamespace(truth=truth, pulled=False))
        self.start()
        self.other_program = sqlite3.connect(self.log, isolation_level=None)
        self.go_on(10, truth)

    @property
    def part(self):
        """The one on the bench. Several may be in work."""
        self.job = self.runner.job.subject.job if self.runner.job else self.job
        return self.parts[self.job]

    def start(self):
        self.bench = Bench(self.log, PART, self.bench_file, first_serial="1")
        self.runner = self.bench.runner
        self.bench.log.wait_for_locks(0)
        self.bench.log.connection.execute("PRAGMA synchronous = OFF")
        self.runner.station.listen = lambda _: None  # the readings come from `hear`

    def teardown(self):
        if hasattr(self, "bench"):
            self.other_program.close()
            assert (
                verify(self.bench.log.table.chain(), self.bench.log.table.last_seq()).problems == []
            )
            self.bench.close()
            self.folder.cleanup()

    def hear(self, newtons, *faults):
        times = [self.clock + n * technician.PULL_STEP for n in range(1, len(newtons) + 1)]
        self.clock = times[-1]
        readings = [Reading(value, "N", 0.01, at) for value, at in zip(newtons, times, strict=True)]
        self.runner.station.receive("resistance", [*readings, *faults])
        self.runner.poll()

    def forces(self):
        bearing = Bearing(Design(self.part.truth[0], arm=LEVER), "lot", "1")
        bearing.resistance_at = lambda _: self.part.truth[0]
        return technician.pull(bearing, int(self.clock)).tracks["resistance"]

    @rule(steps=st.integers(1, 20), truth=TRUTHS)
    def go_on(self, steps, truth):
        """As a careful technician would."""
        for _ in range(steps):
            prompt, text = self.bench.prompt, ""
            if prompt.key == "adjust.fit" and prompt.enter:
                self.part.truth, self.part.pulled = truth, False
            elif prompt.key == "adjust.pull.zero":
                self.hear([0.0] * 64)
            elif prompt.key == "adjust.pull.pull":
                self.hear(self.forces())
            elif prompt.key == "adjust.pull.typed":
                text = f"{self.part.truth[0] / LEVER:.2f}"
            elif prompt.key.startswith("runout") and prompt.entry:
                text = "0" if prompt.asks == "lowest" else str(self.part.truth[1])
            self.part.pulled |= prompt.key in ("adjust.pull.pull", "adjust.pull.typed")
            if prompt.key in ("runout.loosened", "retest.why"):
                self.runner.act(Action.SECOND)
            elif prompt.key == "identify.serial" and prompt.picture and steps % 2:
                text = prompt.picture.rows[0].value  # the oldest open bearing
            self.runner.enter(text)
            self.no_pass_is_unearned()

    @rule(
        action=st.sampled_from([*Action, *[Action.BACK, Action.REPEAT] * 3]),
        times=st.integers(1, 4),
    )
    def press(self, action, times):
        for _ in range(times):
            self.runner.act(action)

    @rule(serial=st.sampled_from(["WR-1", "WR-2", "WR-3", "Operator 8"]), parks=st.booleans())
    def scan(self, serial, parks):
        if parks:
            self.runner.act(Action.PARK)
        if self.bench.prompt.asks in ("confirm", "serial", "operator"):
            self.runner.enter(serial)
        Work.switches += bool(self.runner.job and self.runner.job.parked)

    @rule(text=st.sampled_from(["", "x", "1,250", "nan", "0 N"]))
    def fumble(self, text):
        if text == "1,250" and self.bench.prompt.key.startswith("runout"):
            text = "1,2,5"  # on a dial, 1,250 is a reading
        if self.bench.prompt.entry and not self.bench.prompt.key.startswith("identify"):
            self.runner.enter(text)

    @rule(
        truth=TRUTHS, stack=st.sampled_from(["0.3", "0.2 + 0.1", "0.5"]), then_confirm=st.booleans()
    )
    def fit_another_stack(self, truth, stack, then_confirm):
        self.runner.act(Action.OTHER)
        if self.bench.prompt.key == "adjust.other":
            self.runner.enter(stack)
            if self.bench.prompt.key == "adjust.fit" and self.bench.prompt.enter:
                self.part.truth, self.part.pulled = truth, False
                self.runner.enter() if then_confirm else self.power_cut()

    @precondition(lambda self: self.bench.prompt.key == "adjust.pull.pull")
    @rule(kind=st.sampled_from(["silent", "port", "overload", "mode", "unit"]))
    def a_fault_spoils_a_pull_that_looks_good(self, kind):
        self.hear([0.0] * 40 + [10 / LEVER] * 150, Fault(kind, "It failed."))
        self.hear([0.0] * 150)

    @rule()
    def the_log_is_locked_or_freed(self):
        locked = self.other_program.in_transaction
        self.other_program.execute("ROLLBACK" if locked else "BEGIN IMMEDIATE")
        self.runner.saver.retry_at = 0
        self.runner.poll()

    @rule()
    def power_cut(self):
        self.bench.close()
        self.other_program.rollback()
        self.start()

    @invariant()
    def no_pass_is_unearned(self):
        if self.bench.log.table.last_seq() == self.judged:
            return
        self.judged = self.bench.log.table.last_seq()
        if self.bench.log.table.last_row().kind != "closed":
            return
        record = records_in(self.log)[-1]
        findings, self.job = record.findings, record.subject.job
        if findings.verdict == "pass":
            Work.passes += 1
            assert self.part.pulled
            assert 9 <= self.part.truth[0] <= 11
            assert findings.result("resistance").value == pytest.approx(
                self.part.truth[0], rel=0.015
            )
            assert findings.result("radial").value == self.part.truth[1] <= 0.04
        self.part.pulled = False


def test_no_pass_without_a_valid_measurement_after_the_last_adjustment(effort):
    how = settings(
        max_examples=effort(20, 1000),
        stateful_step_count=40,
        derandomize=True,
        deadline=None,
        phases=[Phase.generate],  # shrinking takes minutes
        suppress_health_check=list(HealthCheck),
    )
    run_state_machine_as_test(Work, settings=how)
    assert Work.passes >= effort(2, 50)  # else the test would prove nothing
    assert Work.switches >= effort(2, 50)
