"""In a gauge study, operators measure the same bearings with the bench's own steps.

This loop has no log, so no reading can become the record of a bearing. It shows no result, and no
step is told of an earlier turn.
"""

from collections.abc import Callable, Collection

from rig.errors import InputError
from rig.log.model.events import Event, Refused
from rig.log.model.steps import DialsRead, Pulled, Seated
from rig.procedure.dials.runout import Runout
from rig.procedure.gauges.station import Station
from rig.procedure.loop import StepLoop
from rig.procedure.plans import plan_for
from rig.procedure.resistance.pull import resistance_gauge
from rig.procedure.resistance.pull_round import PullRound
from rig.procedure.resistance.spec import ResistanceSpec
from rig.procedure.step import Outcome, Question, Step
from rig.procedure.view import Prompt
from rig.setup.recipe import Recipe
from rig.setup.study_file import Conditions, Studied, Study, Turn
from rig_text import phrase

_AGAIN = "/again"
_LATER = "/later"
_AFTER_A_MISTAKE = phrase("After a mistake, type {again} to repeat that measurement.", again=_AGAIN)
_KEY = "study"


class Measurements:
    """These are the resistance and the run-out of a part, or those of them that are `wanted`."""

    def __init__(self, recipe: Recipe, station: Station, wanted: Collection[str] = ()) -> None:
        stages = plan_for(recipe)
        specs = [stage.criteria for stage in stages if isinstance(stage.criteria, ResistanceSpec)]
        self.runout = next((stage for stage in stages if isinstance(stage, Runout)), None)
        tasks = self.runout.tasks if self.runout else ()
        names = [*(spec.name for spec in specs), *(task.name for task in tasks)]
        if not names:
            raise InputError(f"{recipe.id}: has no resistance and no run-out. Choose another part.")
        for name in sorted(set(wanted) - set(names)):
            raise InputError(f"--value: this part has no {name!r}. Choose from {', '.join(names)}.")
        if wanted and sum(spec.name in wanted for spec in specs) > 1:
            raise InputError("--value: a bearing has its seals or not. Choose one resistance.")
        # A finished bearing is in the state of its last resistance, such as with its seals.
        self.spec = next((s for s in reversed(specs) if s.name in (wanted or names)), None)
        self.tasks = [task for task in tasks if task.name in (wanted or names)]
        self._part = recipe.id
        self._station = station

    def check(self) -> None:
        """Raise `InputError` if this bench cannot measure them."""
        if self.spec:
            resistance_gauge(self._station, self.spec).check()
        if self.runout and self.tasks:
            self.runout.tasks = self.tasks
            self.runout.check(self._station)

    @property
    def conditions(self) -> Conditions:
        spec = self.spec
        bench = self._station.bench
        studied = [Studied(t.name, t.label, "mm", t.lower, t.limit) for t in self.tasks]
        roles = ["angle", *(task.role for task in self.tasks)]
        if spec:
            studied.insert(
                0, Studied(spec.name, spec.label, spec.window.unit, spec.lower, spec.upper)
            )
            roles.append("resistance")
        gauges = {
            role: {key: text for key, text in gauge.describe().items() if key != "port"}
            for role, gauge in bench.gauges.items()
            if role in roles
        }
        places, lever = (spec.places, spec.lever) if spec else (0, None)
        return Conditions(self._part, tuple(studied), places, lever, gauges, bench.simulated)


class Studying(StepLoop):
    """This loop leads through the turns that are left, and calls `save` after each change."""

    def __init__(
        self, station: Station, measurements: Measurements, study: Study, save: Callable[[], None]
    ) -> None:
        super().__init__(station)
        self._measurements = measurements
        self._study = study
        self._save = save
        spec = measurements.spec
        self._round = PullRound(_KEY, station, spec) if spec else None
        self._last: Turn | None = None  # it was completed just now
        self.is_over = not study.left
        self._hand_over()

    def enter(self, text: str = "") -> None:
        command = {_AGAIN: self._again, _LATER: self._later}.get(text.strip().lower())
        self.respond(command or (lambda: self.shown.enter(text)))

    def take(self, event: Event) -> None:
        self.question = None
        step = None
        match event:
            case Seated():
                self._is_measuring = True
                step = self._round.first_step() if self._round else None
            case Pulled() if self._round:
                step = self._round.step_after(event)
                if step is None:
                    pulls = self._round.pulls
                    self._values[pulls.spec.name] = pulls.combined.resistance
                    self._remarks += filter(None, [pulls.fault])
            case DialsRead():
                self._values |= {one.name: one.value for one in event.measured.values()}
            case Refused():
                self.refusal = InputError(event.problems[0])
                return
        if step := step or self._dial_step():
            self.step = step
            return
        self._last = self._study.left[0]
        self._last.values = self._values
        self._last.remarks = self._remarks
        self._save()
        self._hand_over()

    def _dial_step(self) -> Step | None:
        runout = self._measurements.runout
        left = [task for task in self._measurements.tasks if task.name not in self._values]
        return runout.measuring_step(self.station, left) if runout and left else None

    def _hand_over(self) -> None:
        self._values: dict[str, float] = {}
        self._remarks: list[str] = []
        self._is_measuring = False
        self.question = None
        if not (left := self._study.left):
            title = phrase("All measurements are done")
            self.step = Question(
                Prompt("study.end", title, (_AFTER_A_MISTAKE,), phrase("Go on")), self._end
            )
            return
        total = len(self._study.turns)
        title = phrase(
            "{operator}: take {serial} (measurement {number} of {total})",
            operator=left[0].operator,
            serial=left[0].bearing,
            number=total - len(left) + 1,
            total=total,
        )
        lines = [phrase("Set up the part and the gauges from the beginning, as for a new part.")]
        if (spec := self._measurements.spec) and not spec.straight:
            lines.append(phrase("Turn the bearing 2 or 3 times clockwise."))
        lines.append(_AFTER_A_MISTAKE)
        if self._others_are_left:
            lines.append(phrase("If this operator is away, type {later}.", later=_LATER))
        prompt = Prompt("study.take", title, tuple(lines), phrase("Start"))
        self.step = Question(prompt, self._begin)

    @property
    def _others_are_left(self) -> bool:
        return len({turn.operator for turn in self._study.left}) > 1

    def _begin(self, text: str) -> Outcome:
        wanted = self._study.left[0].bearing
        if text.strip().casefold() not in ("", wanted.casefold()):
            raise InputError(
                phrase(
                    "That is not {serial}. Scan that part, or start without a scan.", serial=wanted
                )
            )
        return Seated(_KEY)

    def _end(self, _: str) -> None:
        self.is_over = True

    def _again(self) -> None:
        """Discard the measurement in hand or, between two, the last one. The study counts this."""
        turn = self._study.left[0] if self._is_measuring else self._last
        if turn is None:
            raise InputError(phrase("There is no measurement to repeat."))
        turn.values = {}
        turn.restarts += 1
        self._last = None
        self._save()
        self._hand_over()

    def _later(self) -> None:
        """Let the others go first, since an operator may be on another shift."""
        if self._is_measuring or not self._others_are_left:
            raise InputError(
                phrase("Nobody else can go on now. Stop the study, and resume it later.")
            )
        away = self._study.left[0].operator
        self._study.turns.sort(key=lambda turn: 0 if turn.values else 1 + (turn.operator == away))
        self._last = None
        self._save()
        self._hand_over()
