"""This stage judges a resistance for which the adviser has no setting to choose."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from msgspec import structs

from rig.adjust import evenness
from rig.adjust.guard import needs_whole_ring
from rig.log.model.events import Entry
from rig.log.model.job import Job, only
from rig.log.model.records import Findings
from rig.log.model.results import Characteristic, Result
from rig.log.model.steps import Decided, Opened, Pulled, Readjusted, Repeated, StepEvent
from rig.procedure.gauges.station import Station
from rig.procedure.resistance.next_pull import (
    goes_on,
    is_to_be_conceded,
    next_request,
    pull_step,
)
from rig.procedure.resistance.pull import PullRequest, resistance_gauge
from rig.procedure.resistance.pulls import Pulls
from rig.procedure.resistance.pulls_review import accept, concession_of, review_prompt, try_view
from rig.procedure.resistance.spec import ResistanceSpec
from rig.procedure.review import review_of_a_miss
from rig.procedure.step import Choices, Context, Question, Stage, Step, confirm
from rig.procedure.view import Action, Prompt, TryView
from rig.setup.decision_rule import DecisionRule
from rig_text import phrase

_WHAT_TO_CHECK = phrase(
    "Check the lever's length and the zero. Look for dirt, or a seal that is pinched."
)


class ResistanceCheck(Stage):
    when_assembled = True

    def __init__(
        self,
        name: str,
        key: str,
        label: str,
        spec: ResistanceSpec,
        readjust: Callable[[bool], Sequence[Prompt]] | None = None,
    ) -> None:
        """`key` also names the result. `readjust` is what to do for more preload, or for less."""
        self.name = name
        self.key = key
        self.readjust = readjust
        self.criteria = self.spec = replace(spec, name=key, label=label)
        self.characteristics = [self.spec.wanted]

    def decide_by(self, rule: DecisionRule) -> None:
        self.criteria = self.spec = replace(self.spec, rule=rule)

    def check(self, station: Station) -> None:
        resistance_gauge(station, self.spec).check()

    def appraise(self, station: Station) -> Sequence[tuple[Characteristic, float | None]]:
        return [(self.spec.wanted, resistance_gauge(station, self.spec).appraise())]

    def tools(self, station: Station) -> Sequence[str]:
        return resistance_gauge(station, self.spec).tools

    def next_step(self, context: Context) -> Step | None:
        entries = context.job.under(self.key)
        last = entries[-1].event if entries else None
        if isinstance(last, Decided):
            return None
        if step := self._readjustment(entries):
            return step
        pulls = self._settings(context.job)[-1]
        follows = isinstance(last, Pulled)
        if not pulls.entries:
            return pull_step(self.key, context.station, PullRequest(self.spec))
        if not follows or goes_on(pulls, entries) or self._needs_more(pulls):
            request = next_request(
                pulls, follows=follows, to_concede=is_to_be_conceded(pulls, entries)
            )
            return pull_step(self.key, context.station, request)
        return self._review(context, pulls)

    def tries(self, job: Job) -> Sequence[TryView]:
        return [try_view(p, "") for p in self._settings(job) if p.entries] if self.readjust else ()

    def add_to(self, findings: Findings, job: Job) -> Findings:
        if not self.readjust:
            return findings
        count = len(self.tries(job))
        return structs.replace(findings, assemblies=count, tightenings=count)

    def undecided(self, job: Job) -> Sequence[Result]:
        measured = [pulls for pulls in self._settings(job) if pulls.entries]
        return measured[-1].undecided() if measured else ()

    def _needs_more(self, pulls: Pulls) -> bool:
        """Where a miss is final, it takes more to judge by part of the ring."""
        doubtful = needs_whole_ring(pulls.combined, self.spec.lower, self.spec.upper)
        return not pulls.unread and (pulls.judgement == "again" or (doubtful and not self.readjust))

    def _settings(self, job: Job) -> list[Pulls]:
        groups: list[list[Entry[Pulled]]] = [[]]
        for entry in job.under(self.key):
            if isinstance(entry.event, Opened):
                groups.append([])
            groups[-1] += only(Pulled, [entry])
        return [Pulls(pulls, self.spec) for pulls in groups]

    def _readjustment(self, entries: Sequence[Entry[StepEvent]]) -> Step | None:
        if not ((opened := only(Opened, entries)) and self.readjust):
            return None
        since = sum(entry.seq > opened[-1].seq for entry in entries)
        for prompt in self.readjust(bool(opened[-1].event.tighter))[since:][:1]:
            return confirm(prompt, Readjusted(self.key, prompt.key))
        return None

    def _review(self, context: Context, pulls: Pulls) -> Step:
        key = f"{self.key}.review"
        inside = pulls.judgement == "inside"
        choices: Choices = {Action.REPEAT: (phrase("Pull again"), lambda: Repeated(self.key))}
        failed = pulls.decide("fail", pulls.fault if inside else None)
        if inside and not pulls.fault:
            prompt = review_prompt(pulls, key, [self.spec.label + "."], phrase("Go on"))
            return Question(
                prompt, lambda _: accept(pulls, (phrase("Record as failed"), failed)), choices
            )
        choices |= concession_of(pulls, context)
        to_concede = is_to_be_conceded(pulls, context.job.under(self.key))
        if self.readjust and not inside:
            choices[Action.GIVE_UP] = (phrase("Fail on this value"), lambda: failed)
            check = phrase("Check that the rails are clean.")
            prompt = review_prompt(pulls, key, [check], phrase("Readjust"))
            opened = Opened(self.key, tighter=pulls.judgement == "low")
            return review_of_a_miss(context, prompt, choices, correct=opened, to_concede=to_concede)
        fault = pulls.on_the_screen.fault
        lines = [fault, evenness.CAUSES] if inside and fault else [_WHAT_TO_CHECK]
        prompt = review_prompt(pulls, key, lines, "")
        return review_of_a_miss(
            context, prompt, choices, fail=failed, again=Repeated(self.key), to_concede=to_concede
        )
