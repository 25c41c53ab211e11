"""Gathers what the bench shows for whole bearings, with slips and with every side road."""

import re
from dataclasses import replace

from rig.demo.auto import work
from rig.demo.bench import usual_bench
from rig.demo.examples import load_part_or_example
from rig.demo.session import TwinRunner, open_twin
from rig.procedure.view import Action
from rig.setup.languages import OURS
from tests.bench import Bench

EXAMPLES = sorted(path.stem for path in (OURS.parent / "examples").glob("*.toml"))
OPERATOR = "Ж 7"


class Views(dict):
    """One of each that differs in more than its numbers."""

    def note(self, view):
        prompt = view.prompt
        troubles = [gauge.trouble for gauge in view.gauges]
        texts = (prompt.title, *prompt.lines, *prompt.warnings, view.refusal, *troubles)
        shape = re.sub(r"[\d.]+", "", repr((prompt.key, texts, prompt.actions)))
        self.setdefault(shape, replace(view, operator=view.operator and OPERATOR))


def with_instruments(log, example, count, *, wrench=False):
    views = Views()

    class Watched(TwinRunner):
        def poll(self):
            super().poll()
            views.note(self.view())

    recipe = load_part_or_example(example, in_rounds=wrench)
    bench = usual_bench(wrench=wrench)
    with open_twin(Watched, log, recipe, bench, seed=3, mishaps=True, resistance=None) as runner:
        list(work(runner, count))
    return list(views.values())


def with_typed_readings(log, example):
    """A pass, a fail and its rework. At each step, wrong input and each question are tried."""
    views = Views()
    part = (OURS.parent / "examples" / f"{example}.toml").read_text("utf-8")
    with Bench(log, part, operator=OPERATOR) as bench:
        runner = bench.runner
        for serial, bad in (("1", ""), ("2", "a"), ("2", "")):
            views.note(runner.view())
            bench.type(serial)
            before = runner.last_record
            for _ in range(300):
                if runner.last_record is not before:
                    break
                _look_round(bench, views)
                if bench.prompt.asks == "choice":
                    bench.type(1)
                elif bench.prompt.asks == "text":
                    bench.type("Ж")
                else:
                    bench.step(bad)
            else:
                raise AssertionError(f"stuck at {bench.prompt.title}: {bench.refusal}")
    return list(views.values())


_QUESTIONS = (Action.NOTE, Action.OPERATOR, Action.SERIAL, Action.ABANDON, Action.CONCEDE)


def _look_round(bench, views):
    runner, prompt = bench.runner, bench.prompt
    views.note(runner.view())
    if prompt.asks in ("resistance", "lowest", "highest", "range", "reading", "confirm"):
        bench.type("?")
        views.note(runner.view())
    for action in (one for one in _QUESTIONS if one in prompt.actions):
        runner.act(action)
        views.note(runner.view())
        if runner.question:
            runner.cancel()
