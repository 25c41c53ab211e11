"""Every inspection by dial gauge goes the same way.

Each task is measured, and its readings are logged before they are judged. A review then shows the
worst piece of each result. The technician goes on, or has the whole stage measured again. If a
result may have tempted them to work on the screws, they are asked about that first.
"""

import dataclasses
from abc import abstractmethod
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import partial

from msgspec.structs import replace

from rig.errors import InputError
from rig.log.model import steps
from rig.log.model.events import Entry, Refused
from rig.log.model.gauges import Readings, Trace
from rig.log.model.job import Job, only
from rig.log.model.results import Characteristic, Result, Shape, Verdict, within
from rig.procedure.dials.contact import HAD_ROOM, Contacts, ask_for_room
from rig.procedure.dials.readings import DialTask, TypedExtremes, spread
from rig.procedure.dials.swap import WhichDial, decides_the_verdict
from rig.procedure.gauges.fitness import check_dial, dial_share, dial_uncertainty
from rig.procedure.gauges.station import DIALS, Station
from rig.procedure.invalidation import screws_loosened
from rig.procedure.review import concession, reason_step, review_of_a_miss
from rig.procedure.step import Context, Outcome, Stage, Step, choose, confirm
from rig.procedure.view import Action, Dials, Prompt, Sketch
from rig.setup.decision_rule import ISO, DecisionRule, conforms_by_iso
from rig_text import figure, phrase

_LOOSENED = phrase("Screws were loosened or tightened")
_IN_THE_BAND = phrase(
    "The dial gauge is not accurate enough to prove that the value is within the limit."
)
_TOOLS = {"radial": phrase("radial dial gauge"), "axial": phrase("axial dial gauge")}
_WORTH_A_HINT = 0.75  # of the limit


class DialStage(Stage):
    when_assembled = True
    asks_about_screws = False  # before it is measured again, since people fix it at the screws
    _rule: DecisionRule = "usual"
    # What to check when it is out of limits.
    advice: tuple[str, ...] = (
        phrase("Check that the stand is firm, and that the surface and the tip are clean."),
    )

    def __init__(self, name: str, key: str, tasks: Sequence[DialTask]) -> None:
        self.name = name
        self.key = key
        self.tasks = tasks
        self.has_work = bool(tasks)
        self.criteria = tuple(tasks)
        self.characteristics = list(dict.fromkeys(task.characteristic for task in tasks))

    @abstractmethod
    def measuring_step(self, station: Station, tasks: Sequence[DialTask]) -> Step:
        """Give the step that measures some or all of the tasks that are left."""

    def check(self, station: Station) -> None:
        for task in self.tasks:
            check_dial(station, task.role, task.span)
            if self._rule == ISO and not dial_uncertainty(station.gauges[task.role], task.limit):
                raise InputError(
                    f"{station.bench.place}: [{task.role}] accuracy: is missing. The part's "
                    "decision rule needs the dial gauge's accuracy. Add it from the data sheet."
                )

    def appraise(self, station: Station) -> Sequence[tuple[Characteristic, float | None]]:
        return [
            (task.characteristic, dial_share(station.gauges[task.role], task.limit, task.lower))
            for task in self.tasks
            if task.judged
        ]

    def decide_by(self, rule: DecisionRule) -> None:
        self._rule = rule
        self.criteria = (tuple(self.tasks), rule)

    def _verdict(self, task: DialTask, value: float, uncertainty: float | None) -> Verdict:
        guard = (uncertainty or 0.0) if self._rule == ISO else 0.0
        return "pass" if conforms_by_iso(value, guard, task.lower, task.limit) else "fail"

    def tools(self, station: Station) -> Sequence[str]:
        return [_TOOLS[task.role] for task in self.tasks]

    def next_step(self, context: Context) -> Step | None:
        job = context.job
        decisions = only(steps.Decided, job.under(self.key))
        if not all(self._passed_under_wider_limits(entry.event) for entry in decisions):
            return None
        measured = self._measured(job)
        if left := [task for task in self.tasks if task.piece not in measured]:
            return self._ask_if_loosened(context) or self.measuring_step(context.station, left)
        return self._prove_the_dials(context, measured) or self._review(
            context, measured, tuple(entry.seq for entry in decisions)
        )

    def _prove_the_dials(
        self, context: Context, measured: Mapping[str, Entry[steps.DialsRead]]
    ) -> Step | None:
        job = context.job
        station = context.station
        proven = max((e.seq for e in only(steps.DialsProven, job.under(self.key))), default=0)
        for entry in measured.values():
            read = entry.event
            doubt = station.dials_were_swapped or decides_the_verdict(self.tasks, read.measured)
            if read.may_be_swapped and entry.seq > proven and doubt:
                tasks = [task for task in self.tasks if task.piece in read.measured]
                return WhichDial(self.key, station, tasks, as_measured=not job.interrupted)
        return None

    def undecided(self, job: Job) -> Sequence[Result]:
        return [result for _, result in self._worst(self._measured(job)).values()]

    def _measured(self, job: Job) -> dict[str, Entry[steps.DialsRead]]:
        """Give each piece's readings since the stage was last started again."""
        since = self._repeated_at(job)
        read = only(steps.DialsRead, job.under(self.key))
        return {piece: e for e in read if e.seq > since for piece in e.event.measured}

    def _repeated_at(self, job: Job) -> int:
        return max((entry.seq for entry in only(steps.Repeated, job.under(self.key))), default=0)

    def worst_piece(self, task: DialTask) -> str:
        start, end = (figure(f"{mm:g}") for mm in task.stretch)
        return phrase("The worst section is from {start} to {end} mm.", start=start, end=end)

    def _passed_under_wider_limits(self, decided: steps.Decided) -> bool:
        """An earlier release may have passed a result under a wider limit."""
        limits = {task.name: task.limit for task in self.tasks}
        return all(result.verdict == "pass" for result in decided.results) and any(
            not within(result.upper or 0.0, None, limits.get(result.name))
            for result in decided.results
        )

    def _ask_if_loosened(self, context: Context) -> Step | None:
        job = context.job
        if not (self.asks_about_screws and self._invites_loosening(job)):
            return None
        loosened = partial(screws_loosened, context)
        untouched = partial(steps.ScrewsUntouched, self.key)
        if dropped := job.unexplained:  # one question does for both
            explains = tuple(one.event for one in dropped)
            return reason_step(
                dropped, untouched, (_LOOSENED, lambda: loosened(explains, _LOOSENED))
            )
        return choose(
            f"{self.key}.loosened",
            phrase("Were any screws loosened?"),
            [phrase("If so, the resistance has changed, and you must measure it again.")],
            (phrase("Yes, screws were loosened or tightened"), loosened),
            (phrase("No, the screws were not touched"), untouched),
        )

    def _invites_loosening(self, job: Job) -> bool:
        """A result near or over its limit invites work on the screws, which moves the preload."""
        answers = (steps.ScrewsUntouched, steps.ScrewsLoosened, steps.Pulled)
        since = max((e.seq for e in job.done if isinstance(e.event, answers)), default=0)
        repeated = self._repeated_at(job)
        given_up = [
            entry
            for entry in (*job.dropped, *job.done)
            if entry.event.stage == self.key and entry.seq > since
        ]
        return bool(only(steps.Restarted, given_up)) or any(
            result.value > _WORTH_A_HINT * (result.upper or 0.0)
            for entry in only(steps.DialsRead, given_up)
            if entry.seq < repeated or entry in job.dropped
            for result in entry.event.measured.values()
        )

    def contacts(
        self, station: Station, tasks: Sequence[DialTask], *, first: bool = True
    ) -> Contacts:
        return Contacts(station, {task.role: task.span for task in tasks}, first=first)

    def result(
        self, station: Station, task: DialTask, value: float, shape: Shape | None = None
    ) -> Result:
        gauge = station.gauges[task.role]
        source = "typed" if gauge.typed else "gauge"
        uncertainty = dial_uncertainty(gauge, value)
        verdict = self._verdict(task, value, uncertainty)
        return task.characteristic.result(
            value, verdict, uncertainty=uncertainty, source=source, shape=shape
        )

    def measured(
        self,
        station: Station,
        results: Mapping[DialTask, Result],
        trace: Trace,
        *more_roles: str,
        had_room: Collection[str] = (),
    ) -> steps.DialsRead:
        roles = [*(task.role for task in results), *more_roles]
        instruments = tuple(
            station.gauges[role].identify(*([HAD_ROOM] if role in had_room else []))
            for role in roles
        )
        measured = {task.piece: result for task, result in results.items()}
        may_be_swapped = set(DIALS) <= set(roles) and station.dials_may_be_swapped
        return steps.DialsRead(self.key, instruments, measured, trace, may_be_swapped)

    def judge_sweep(
        self,
        station: Station,
        contacts: Contacts,
        taken: Mapping[DialTask, Readings],
        analyse: Callable[[DialTask, Readings, bool], tuple[Result, tuple[str, ...]]],
        *more_roles: str,
        had_room: tuple[str, ...] = (),
    ) -> Outcome:
        """`analyse` gives a result and its problems. It is told whether the dial has room."""
        found = {task: analyse(task, one, task.role in had_room) for task, one in taken.items()}
        trace = {task.name: readings for task, readings in taken.items()}
        problems = list[str]()
        flat = []
        for task, (_, own) in found.items():
            if contacts.flat_again(task.role, own):
                flat.append(task.role)
            contacts.learn_from(task.role, own)
            problems += [self.of_dial(task, problem) for problem in own]
        if not problems:
            results = {task: result for task, (result, _) in found.items()}
            return self.measured(station, results, trace, *more_roles, had_room=had_room)
        refused = Refused(self.key, tuple(problems), trace)
        if len(flat) < len(problems):
            return refused
        again = partial(self.judge_sweep, station, contacts, taken, analyse, *more_roles)
        return ask_for_room(
            self.key, flat[0], refused, lambda: again(had_room=(*had_room, flat[0]))
        )

    def of_dial(self, task: DialTask, problem: str) -> str:
        return problem

    def typed_extremes(
        self, station: Station, task: DialTask, *lines: str, sketch: Sketch | None = None
    ) -> Step:
        def finish(lowest: float, highest: float) -> steps.DialsRead:
            result = self.result(station, task, spread([lowest, highest]))
            return self.measured(station, {task: result}, {task.name: Readings([lowest, highest])})

        return TypedExtremes(f"{self.key}.{task.name}", station, task, lines, finish, sketch)

    def _worst(
        self, measured: Mapping[str, Entry[steps.DialsRead]]
    ) -> dict[str, tuple[DialTask, Result]]:
        """A result that was measured in pieces is its worst piece."""
        worst: dict[str, tuple[DialTask, Result]] = {}
        for task in (task for task in self.tasks if task.piece in measured):
            entry = measured[task.piece]
            stored = entry.event.measured[task.piece]
            result = replace(  # the limits may have changed since
                stored,
                verdict=self._verdict(task, stored.value, stored.uncertainty),
                lower=task.lower,
                upper=task.limit,
                events=(entry.seq,),
            )
            if task.name not in worst or result.value > worst[task.name][1].value:
                worst[task.name] = task, result
        return worst

    def _review(
        self,
        context: Context,
        measured: Mapping[str, Entry[steps.DialsRead]],
        outdated: tuple[int, ...],
    ) -> Step:
        worst = self._worst(measured)
        results = tuple(result for _, result in worst.values())
        dials = []
        lines = list[str]()
        for task, result in worst.values():
            values, _, angles, _ = measured[task.piece].event.trace[task.name]
            tone = "good" if result.verdict == "pass" else "bad"
            dials.append(task.dial(spread=result.value, tone=tone, angles=angles, values=values))
            if len(worst) < len(self.tasks):
                lines.append(self.worst_piece(task))
            if result.value > _WORTH_A_HINT * task.limit:
                lines += result.hints[:1]
        failed = [result for result in results if result.verdict != "pass"]
        in_the_band = [result for result in failed if result.too_near]
        lines += [_IN_THE_BAND] if in_the_band else []
        lines += self.advice if failed else ()
        if outdated:
            lines.append(phrase("This result passed under a wider limit, so it is judged again."))
        what = self.name if len(results) > 1 else results[0].label
        prompt = Prompt(
            f"{self.key}.review",
            _title_of(failed) if failed else phrase("{label} is good", label=what),
            tuple(lines),
            phrase("Go on"),
            tone="bad" if failed else "good",
            picture=Dials(tuple(dials), division=context.station.dial_division),
        )
        decided = steps.Decided(self.key, results, drops=outdated)
        again = steps.Repeated(self.key)
        if not failed:
            prompt = dataclasses.replace(prompt, pressed_by_itself=() if outdated else (None,))
            return confirm(
                prompt, decided, {Action.REPEAT: (phrase("Measure again"), lambda: again)}
            )

        def grant(reason: str, by: str) -> steps.Decided:
            conceded = (replace(r, verdict="concession") if r in failed else r for r in results)
            return replace(decided, results=tuple(conceded), reason=reason, by=by)

        return review_of_a_miss(
            context, prompt, concession(context, failed, grant), fail=decided, again=again
        )


def _title_of(failed: Sequence[Result]) -> str:
    too_near = all(result.too_near for result in failed)
    if len(failed) > 1:  # only run-out has two results
        if too_near:
            return phrase("Radial and axial run-out are too near the limit")
        return phrase("Radial and axial run-out are out of limits")
    if too_near:
        return phrase("{label} is too near the limit", label=failed[0].label)
    return phrase("{label} is out of limits", label=failed[0].label)
