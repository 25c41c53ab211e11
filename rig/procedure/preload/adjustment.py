"""This stage sets a wire-race bearing's preload. Its last event says what comes next.

    nothing, Opened           -> (take it apart), make the advised setting -> Fitted
    Fitted                    -> tighten                                   -> Tightened
    Tightened                 -> turn it                                   -> Seated, Binding
    Seated, Pulled            -> pull, or review the pulls                 -> Opened, Decided
    Binding                   -> clean it                                  -> Cleaned
    Cleaned, ScrewsLoosened   -> confirm the setting as it is              -> Fitted

The adviser in `rig.adjust` chooses each setting, and says when the pulls are enough.
"""

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import partial

from msgspec import structs

from rig.adjust import evenness
from rig.adjust.tries import Advice
from rig.log.model import provenance, steps
from rig.log.model.events import Entry, Parked
from rig.log.model.job import Job, ScrewState
from rig.log.model.records import Findings
from rig.log.model.results import Characteristic, Result
from rig.log.model.steps import StepEvent
from rig.procedure.gauges.station import Station
from rig.procedure.instructions.screw_count import with_the_screws
from rig.procedure.instructions.screws import check_the_wrench, tightening_step
from rig.procedure.invalidation import Change, invalidated
from rig.procedure.preload.attempts import Attempts
from rig.procedure.preload.history import dimensions_of, with_tries
from rig.procedure.preload.methods import PreloadSetting, ShimMethod, method_of
from rig.procedure.preload.settings_view import settings_view
from rig.procedure.preload.stock import Stock
from rig.procedure.resistance.next_pull import (
    goes_on,
    is_to_be_conceded,
    next_request,
    pull_step,
    turn_prompt,
)
from rig.procedure.resistance.pull import PullRequest, resistance_gauge
from rig.procedure.resistance.pulls import OFF_THE_SCALE
from rig.procedure.resistance.pulls_review import accept, concession_of, review_prompt, try_view
from rig.procedure.resistance.spec import ResistanceSpec
from rig.procedure.review import review_of_a_miss
from rig.procedure.step import (
    Basis,
    Choices,
    Context,
    Outcome,
    Question,
    Stage,
    Step,
    choose,
    confirm,
)
from rig.procedure.view import Action, Field, Keys, Prompt, TryView
from rig.setup.decision_rule import DecisionRule
from rig.setup.parts.wire_race import WireRace
from rig_text import phrase

SEAL = "seal"  # the stage that fits the seals. The resistance is adjusted without them.
_FIT = "adjust.fit"
_BEFORE_A_CUT = phrase("Grinding cannot be undone. Pull once more to confirm the reading.")
_BOUND = phrase("A tight spot was felt when the bearing was first turned.")


def _turns_with_the_first_pull(context: Context) -> bool:
    """On the screen, a typed reading also confirms that the bearing was turned."""
    station = context.station
    return station.keys is Keys.PERSON_AT_THE_SCREEN and station.gauges["resistance"].typed


class Adjustment(Stage):
    name = phrase("Adjust")
    key = "adjust"
    closing_stage = "adjust"
    reassembles = True
    when_assembled = True

    def __init__(self, recipe: WireRace) -> None:
        self._recipe = recipe
        self._method = method_of(recipe)
        self._grinds = recipe.adjustment.method == "grinding"
        self.criteria = self._spec = ResistanceSpec.of(recipe.resistance)
        self.characteristics = [self._spec.wanted]
        self._screws = None if recipe.adjustment.method == "ring" else recipe.adjustment

    @property
    def _attempts(self) -> Attempts:
        return Attempts(self._recipe, self._spec)

    def decide_by(self, rule: DecisionRule) -> None:
        self.criteria = self._spec = replace(self._spec, rule=rule)

    def check(self, station: Station) -> None:
        resistance_gauge(station, self._spec).check()
        if self._screws:
            check_the_wrench(station, self._screws)

    def appraise(self, station: Station) -> Sequence[tuple[Characteristic, float | None]]:
        return [(self._spec.wanted, resistance_gauge(station, self._spec).appraise())]

    def tools(self, station: Station) -> Sequence[str]:
        return [*self._method.tools, *resistance_gauge(station, self._spec).tools]

    def rests_on(self, entry: Entry[StepEvent], job: Job) -> Collection[Basis]:
        """If the screws move, the pulls stay as one more try. Only the decision goes."""
        if isinstance(entry.event, steps.Decided):
            return super().rests_on(entry, job)
        if isinstance(entry.event, steps.Fitted):
            return [Basis.METHOD]
        return [Basis.PARTS, Basis.METHOD]

    def next_step(self, context: Context) -> Step | None:
        self._method = method_of(self._recipe, context.missing_shims)
        job = context.job
        other = self._other(context.job)
        entries = [e for e in job.under(self.key) if not isinstance(e.event, steps.TakenApart)]
        if not entries:
            if job.start.event.former_unsure:
                return self._ask_other(job)
            return self._as_it_was(job) or self._advised_fit(context, None)
        match last := entries[-1].event:
            case steps.Decided():
                return None
            case steps.ScrewsLoosened() | steps.Cleaned():
                return self._as_it_is(job)
            case steps.Binding():
                lines = (
                    phrase("Open the bearing. Clean the races and balls, and look for a dent."),
                    evenness.CAUSES,
                )
                title = phrase("Find the cause of the tight spot")
                prompt = Prompt("adjust.clean", title, lines, phrase("Cleaned"), tone="doubt")
                return confirm(prompt, steps.Cleaned(self.key), other)
            case _ if isinstance(last, steps.Opened) or job.change_withdrawn:
                return self._advised_fit(context, entries[-1])
            case steps.Fitted() | steps.Screwing():
                prompt = self._method.secure("adjust.secure")
                done = steps.Tightened(self.key)
                if self._screws is None:
                    return confirm(prompt, done, other)
                return tightening_step(context, self._screws, prompt, done, other)
            case steps.Tightened() if not _turns_with_the_first_pull(context):
                other[Action.BINDS] = (phrase("Tight spot"), lambda: steps.Binding(self.key))
                return confirm(turn_prompt("adjust.turn"), steps.Seated(self.key), other)
        return self._measure(context, follows=isinstance(last, steps.Pulled))

    def choices_afterwards(self, context: Context) -> Choices:
        """The setting can be changed until the verdict. The bearing is then measured anew."""
        if not self.is_finished(context.job):
            return {}

        def ask() -> Step:
            drops = invalidated(context.job, context.stages, Change(bases=[Basis.SCREWS]))
            return self._ask_other(context.job, drops)

        return {Action.OTHER: (self._method.other, ask)}

    def tries(self, job: Job) -> Sequence[TryView]:
        return [
            try_view(pulls, self._method.show(pulls.setting))
            for pulls in self._attempts.measured(job)
        ]

    def add_to(self, findings: Findings, job: Job) -> Findings:
        present = self._method.present(job)
        bound = job.steps(steps.Binding)
        last = next((e.event for e in reversed(job.done) if not e.event.fails), None)
        never_known = job.start.event.former_unsure and not job.steps(steps.Fitted, self.key)
        may_have_changed = isinstance(last, steps.Opened | steps.TakenApart)
        unsure = may_have_changed or (self._grinds and never_known)
        remarks = [(phrase("Tight spot"), binding.reason or _BOUND) for binding in bound]
        measured = self._attempts.measured(job)
        show = self._method.show
        remarks += [
            (phrase("At {setting}", setting=show(one.setting)), OFF_THE_SCALE)
            for one in measured
            if one.off_scale
        ]
        tries = [one for pulls in measured if not pulls.off_scale for one in pulls.tries]
        if self._screws:
            findings = with_the_screws(findings, job, self.key, self._screws)
        return structs.replace(
            with_tries(findings.remarking(*remarks), tries),
            setting_unsure=unsure,
            method=self._recipe.adjustment.method,
            setting=self._method.recorded(present) if present else None,
            stack=present.stack if present else None,
            assemblies=len(measured) + len(bound),
            tightenings=provenance.tightenings(job),
            dimensions=dimensions_of(job),
        )

    def left_here(self, findings: Findings, job: Job) -> Findings:
        """If the first cut was on the screen, it may have been made."""
        was_told_to_cut = (
            self._grinds and not job.under(self.key) and job.screws is not ScrewState.TIGHT
        )
        return structs.replace(findings, setting_unsure=True) if was_told_to_cut else findings

    def undecided(self, job: Job) -> Sequence[Result]:
        if not (measured := self._attempts.measured(job)):
            return ()
        last = measured[-1]
        since = phrase(
            "Measured at {setting}. The bearing was opened after that.",
            setting=self._method.show(last.setting),
        )
        return [
            structs.replace(
                result, ring=structs.replace(result.ring, remarks=(*result.remarks, since))
            )
            if result.ring
            and any(e.event.alters and e.seq > last.entries[-1].seq for e in job.done)
            else result
            for result in last.undecided()
        ]

    def _other(self, job: Job) -> Choices:
        return {Action.OTHER: (self._method.other, lambda: self._ask_other(job))}

    def _as_it_is(self, job: Job) -> Step:
        present = self._method.present(job)
        assert present is not None
        return self._read_back(job, present)

    def _read_back(self, job: Job, setting: PreloadSetting) -> Step:
        prompt = self._method.read_back(_FIT, setting)
        if any(entry.event.stage == SEAL for entry in job.dropped):
            warnings = (*prompt.warnings, phrase("Take the seals out first."))
            prompt = replace(prompt, warnings=warnings)
        return self._fit(job, prompt, setting, advised=False)

    def _as_it_was(self, job: Job) -> Step | None:
        """On rework, a setting that was good is kept."""
        former = self._attempts.former(job)
        method = self._method
        result = former and former.result(self._spec.name)
        if not (former and former.setting is not None and result and result.verdict == "pass"):
            return None
        if not self._spec.wanted.admits(result.value):  # the target has changed
            return None
        was = method.made(former.setting, former.stack)
        present = method.present(job)
        closed = job.start.event.stays_assembled
        prompt = method.read_back(_FIT, was) if closed else method.fit(_FIT, was, present)
        lines = (*prompt.lines, phrase("This setting gave a good resistance before."))
        prompt = replace(prompt, lines=lines, opens_next=True)
        step = self._fit(job, prompt, was, True)
        return step if closed else self._opening(job) or self._unless_done(job, step, was, True)

    def _advised_fit(self, context: Context, last: Entry[StepEvent] | None) -> Step:
        job = context.job
        present = self._method.present(context.job)
        told = last.event if last and isinstance(last.event, steps.Opened) else None
        if told and told.reason is None:  # the technician's own choice
            return self._read_back(job, PreloadSetting(told.setting, told.stack))
        setting, reason = self._next_setting(context, told, present)
        wanted = self._method.plan(setting, present)
        if told and told.stack is not None:
            wanted = PreloadSetting(setting, told.stack)
        prompt = self._method.fit(_FIT, wanted, present)
        advised = bool(reason) and abs(wanted.mm - setting) < 1e-6
        if advised and reason:
            prompt = replace(prompt, details=(reason,))
        prompt = replace(prompt, warnings=prompt.warnings or Stock.of(context).notice)
        of_stock = Stock.of(context).choices(self._method.from_stock(wanted, present))
        step = self._opening(job) or self._fit(job, prompt, wanted, advised, of_stock)
        if last and present and last.seq < job.changed_at:  # advised on figures now gone
            step = self._as_it_is(job)
        return self._unless_done(job, step, wanted, advised)

    def _unless_done(self, job: Job, step: Step, wanted: PreloadSetting, advised: bool) -> Step:
        """A cut or a turn that is made twice cannot be seen from the instruction."""
        present = self._method.present(job)
        if job.interrupted and (question := self._method.was_it_done(wanted, present)):
            return choose(
                "adjust.made",
                question,
                [phrase("The work was interrupted at this step.")],
                (phrase("No, not yet"), lambda: step),
                (phrase("Yes, by that amount"), lambda: self._fitted(wanted, advised)),
                (phrase("By a different amount"), lambda: self._ask_other(job)),
            )
        return step

    def _next_setting(
        self, context: Context, told: steps.Opened | None, present: PreloadSetting | None
    ) -> tuple[float, str | None]:
        """Give a setting and its reason. What the technician was told holds while shims last."""
        if told:
            needed = self._method.from_stock(self._method.plan(told.setting, present), present)
            if told.stack is not None or context.missing_shims.isdisjoint(needed):
                return told.setting, told.reason
        advice = self._attempts.advice(context)
        advice = self._attempts.only_with_a_missing_shim(context, advice) or advice
        if advice.action == "adjust":
            return advice.setting, advice.reason
        return (told.setting, told.reason) if told else (advice.setting, None)

    def _wait_for_the_shim(self, context: Context, ideal: Advice, choices: Choices) -> Step | None:
        """Nobody should open a bearing only to find that its shim has run out."""
        present = self._method.present(context.job)
        needed = self._method.from_stock(self._method.plan(ideal.setting, present), present)
        if not (sizes := sorted(context.missing_shims.intersection(needed))):
            return None
        pulls = self._attempts.measured(context.job)[-1]
        stock = Stock.of(context)
        lacking = phrase(
            "The {size} shim has run out, and no other stack will do.", size=stock.name(sizes[0])
        )
        lines = [lacking, phrase("Park the bearing until that shim is back.")]
        prompt = review_prompt(pulls, "adjust.review.wait", lines, phrase("Park"))
        choices = choices | concession_of(pulls, context) | stock.choices()
        return review_of_a_miss(context, prompt, choices, correct=Parked(self.name, lacking))

    def _opening(self, job: Job) -> Step | None:
        moves = [
            e.event for e in job.done if isinstance(e.event, steps.TakenApart | steps.Tightened)
        ]
        closed = (
            isinstance(moves[-1], steps.Tightened) if moves else job.start.event.stays_assembled
        )
        if not closed:
            return None
        prompt = self._method.opening("adjust.apart")
        return confirm(prompt, steps.TakenApart(self.key), self._other(job)) if prompt else None

    def _fitted(
        self, wanted: PreloadSetting, advised: bool, measured: float | None = None
    ) -> steps.Fitted:
        return steps.Fitted(self.key, wanted.mm, wanted.stack, advised, measured)

    def _fit(
        self,
        job: Job,
        prompt: Prompt,
        wanted: PreloadSetting,
        advised: bool,
        more: Choices | None = None,
    ) -> Step:
        choices = self._other(job) | (more or {})
        if isinstance(method := self._method, ShimMethod) and wanted.stack:
            line = phrase(
                "Measure the stack with a micrometer. Expect about {thickness}.",
                thickness=method.show(wanted.mm),
            )
            entry = Field(phrase("Thickness in {unit}", unit=method.unit), "thickness", method.unit)
            ask = Prompt(
                "adjust.measured",
                phrase("How thick is the stack?"),
                (line,),
                phrase("Fitted"),
                entry,
            )

            def take(text: str) -> Outcome:
                return self._fitted(wanted, advised, measured=method.parse_measured(text, wanted))

            choices[Action.MEASURED] = (phrase("Type stack thickness"), lambda: Question(ask, take))
        return confirm(replace(prompt, setting=wanted.mm), self._fitted(wanted, advised), choices)

    def _ask_other(self, job: Job, drops: tuple[int, ...] = ()) -> Step:
        method = self._method
        prompt = Prompt(
            "adjust.other", method.question, (method.example,), phrase("OK"), method.entry
        )

        def take(text: str) -> Outcome:
            chosen = method.parse(text, self._method.present(job))
            return steps.Opened(self.key, chosen.mm, chosen.stack, drops=drops)

        return Question(prompt, take)

    def _measure(self, context: Context, *, follows: bool) -> Step:
        pulls = self._attempts.assemblies(context.job)[-1]
        other = self._other(context.job)
        # Between two pulls the ring is turned by hand, over stretches that no gauge sees.
        felt = steps.Binding(self.key, phrase("A tight spot was felt by hand between the pulls."))
        at_a_pull = other | {Action.BINDS: (phrase("Tight spot"), lambda: felt)}
        entries = context.job.under(self.key)
        if not pulls.entries:
            request = PullRequest(
                self._spec, turn_first=isinstance(entries[-1].event, steps.Tightened)
            )
            return pull_step(self.key, context.station, request, at_a_pull)
        if follows and not goes_on(pulls, entries):
            advice = self._attempts.advice(context)
            cuts = advice.action == "adjust" or advice.rescue is not None
            if cuts and self._grinds and pulls.rests_on_one_reading:
                request = replace(next_request(pulls, follows=True), why=_BEFORE_A_CUT)
                return pull_step(self.key, context.station, request, at_a_pull)
            if advice.action != "remeasure":
                return self._review(context, advice, other)
        request = next_request(pulls, follows=follows, to_concede=is_to_be_conceded(pulls, entries))
        return pull_step(self.key, context.station, request, at_a_pull)

    def _review(self, context: Context, advice: Advice, choices: Choices) -> Step:
        measured = self._attempts.measured(context.job)
        present = self._method.present(context.job)
        pulls = measured[-1]
        choices[Action.REPEAT] = (phrase("Pull again"), lambda: steps.Repeated(self.key))
        if ideal := self._attempts.only_with_a_missing_shim(context, advice):
            if waiting := self._wait_for_the_shim(context, ideal, choices):
                return waiting
            advice = ideal  # that shim is in the bearing already
        action = str(advice.action)
        lines = list[str]()
        details = [advice.reason]
        warnings = () if pulls.unread or action == "accept" else advice.warnings
        then: StepEvent
        fault = pulls.on_the_screen.fault
        if action != "adjust" and fault and pulls.judgement == "inside":
            action = "uneven"
            enter = phrase("Open and clean it")
            lines = [fault, evenness.CAUSES]
            details = []
            then = steps.Binding(self.key, pulls.fault)
        elif action == "accept":
            enter = phrase("Go on")
            then = pulls.decide("pass")
            warnings = tuple(line for line in advice.warnings if line not in advice.remarks)
        elif action == "adjust":
            lines = [phrase("Next try: {setting}.", setting=self._method.show(advice.setting))]
            enter = phrase("Readjust")
            then = steps.Opened(self.key, advice.setting, reason=advice.reason)
        else:
            enter = ""
            then = pulls.decide("fail", reason=advice.reason)
            reason = OFF_THE_SCALE if pulls.off_scale else advice.reason
            # The last way out, the concession, has a key of its own.
            lines = [reason, *advice.ways_out[:-1]]
            details = list(advice.details)
            if present and (rescue := self._method.rescue(advice, present)):
                failed = then
                enter, made = rescue
                choices[Action.FAIL] = (phrase("Fail"), lambda: failed)
                then = steps.Opened(self.key, made.mm, made.stack, advice.ways_out[0])
        if action != "accept":
            choices |= concession_of(pulls, context)
        plot = settings_view(self._recipe, measured, advice, self._method.show)
        prompt = review_prompt(
            pulls, f"adjust.review.{action}", lines, enter, *warnings, settings=plot
        )
        prompt = replace(prompt, details=(*details, *prompt.details))
        if action == "accept":
            uneven = steps.Binding(self.key, phrase("No position was within the tolerance."))
            return Question(
                prompt, lambda _: accept(pulls, (phrase("Open and clean it"), uneven)), choices
            )
        review = partial(
            review_of_a_miss,
            context,
            to_concede=is_to_be_conceded(pulls, context.job.under(self.key)),
        )
        if isinstance(then, steps.Decided):
            return review(prompt, choices, fail=then, again=steps.Repeated(self.key))
        prompt = replace(prompt, opens_next=action == "adjust")
        return review(prompt, choices, correct=then)
