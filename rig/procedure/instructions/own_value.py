"""A shop's own value is typed, sent by a gauge, or looked up in a measuring machine's file."""

from dataclasses import replace
from functools import partial

from msgspec import structs

from rig.errors import InputError
from rig.log.model.gauges import GaugeUsed
from rig.log.model.results import Characteristic, Result, Source
from rig.log.model.steps import Decided, DialsRead, Repeated, StepEvent, TextEntered, ValueEntered
from rig.procedure.gauges.fitness import usable_gauge
from rig.procedure.gauges.station import BenchGauge, Station
from rig.procedure.gauges.typed import Queries
from rig.procedure.review import MEASURE_AGAIN, concession, fail_step, review_of_a_miss
from rig.procedure.step import AtOnce, Choices, Context, Outcome, Step
from rig.procedure.view import Action, Field, Prompt
from rig.setup.bench import ResultsFile
from rig.setup.parts.own_steps import OwnStep
from rig.setup.roles import gauge_name, is_the_shops
from rig.setup.units import either, parse_number, parse_quantity, split_quantity
from rig_drivers.units import find_unit
from rig_text import figure, phrase, sentences

_STEADY = 0.1  # of the width of the limits


def check_the_gauge(station: Station, step: OwnStep) -> None:
    if step.gauge is None:
        return
    setup = usable_gauge(station, step.gauge).setup
    unit = find_unit(step.unit or "")
    if not is_the_shops(step.gauge) and step.gauge not in ("radial", "axial"):
        raise InputError(
            phrase(
                "The step '{step}' cannot use [{gauge}]. Add its gauge to [gauges].",
                step=step.value or "",
                gauge=step.gauge,
            )
        )
    if setup.instrument and not (unit and unit.base in setup.measures):
        raise InputError(
            phrase(
                "{file}: the gauge {gauge} gives {units}, but '{step}' is in {unit}. "
                "Change the step's unit, or its gauge.",
                file=station.bench.place,
                gauge=step.gauge,
                units=either(sorted(setup.measures)),
                step=step.value or "",
                unit=step.unit or "",
            )
        )


def value_step(key: str, step: OwnStep, wanted: Characteristic, context: Context) -> Step:
    gauge = context.station.gauges.get(step.gauge or "")
    last = next((entry.event for entry in reversed(context.job.under(key))), None)
    if isinstance(last, DialsRead):
        [read] = last.measured.values()
        return _review(key, step, wanted, context, read)
    went_back = context.job.last_withdrawn and context.job.last_withdrawn.event.stage == key
    if isinstance(last, TextEntered) and not went_back:
        return AtOnce(Prompt(key, step.text), _judged_at_last(wanted, last))
    if gauge and (results := gauge.setup.results):
        return _LookedUp(key, step, wanted, context, gauge).from_the_file(results)
    kind = _Read if gauge and gauge.live else _Typed
    return kind(key, step, wanted, context, gauge)


def unjudged_result(wanted: Characteristic, entered: TextEntered) -> Result:
    """Make a result of a value that had no limits when it was taken."""
    value = float(entered.entered.partition(" ")[0])
    is_sent = any(gauge.driver != "manual" for gauge in entered.instruments)
    return wanted.result(value, "unjudged", source="gauge" if is_sent else "typed")


def _judged_at_last(wanted: Characteristic, entered: TextEntered) -> StepEvent:
    """The part file has gained limits. The value may be hidden by now, so it is not taken anew."""
    taken = unjudged_result(wanted, entered)
    result = wanted.result(taken.value, source=taken.source)
    if result.verdict == "fail":
        return DialsRead(entered.stage, entered.instruments, {result.name: result})
    return ValueEntered(entered.stage, entered.instruments, (result,))


def _wrong_unit(sent: str, wanted: str) -> InputError:
    return InputError(
        phrase("The gauge sends {sent}. Set the gauge to {wanted}.", sent=sent, wanted=wanted)
    )


class _Value(Step):
    def __init__(
        self,
        key: str,
        step: OwnStep,
        wanted: Characteristic,
        context: Context,
        gauge: BenchGauge | None,
    ) -> None:
        self._key = key
        self._step = step
        self._wanted = wanted
        self._context = context
        self._gauge = gauge
        self._outside: Result | None = None
        self._gauges_used: tuple[GaugeUsed, ...] = ()
        self._lines = (_limits_in_words(wanted),) if step.has_limits else ()

    def _event(self, value: float, source: Source, used: tuple[GaugeUsed, ...]) -> StepEvent:
        """A gauge's value out of limits is logged before it is shown, so nothing can erase it."""
        value = float(f"{value:.12g}")
        if not self._step.has_limits:
            return TextEntered(self._key, figure(f"{value:.12g} {self._wanted.unit}"), used)
        result = self._wanted.result(value, source=source)
        if result.verdict == "fail" and source == "gauge":
            return DialsRead(self._key, used, {result.name: result})
        self._outside = result if result.verdict == "fail" else None
        self._gauges_used = used
        return ValueEntered(self._key, used, (result,))

    def _in_our_unit(self, value: float) -> float:
        unit = find_unit(self._wanted.unit)
        return value / unit.factor if unit else value

    def act(self, action: Action) -> Outcome:
        return self._ways()[action][1]()

    def _ways(self) -> Choices:
        """A typed value that is out of limits is in no event yet, so each way on must carry it."""
        if self._outside is None:
            return {}
        again = Repeated(self._key, discards=(self._outside,))
        failed = Decided(self._key, (self._outside,), instruments=self._gauges_used)
        return {Action.REPEAT: (MEASURE_AGAIN, lambda: again), **_ways_on(self._context, failed)}

    def _with_ways(self, prompt: Prompt) -> Prompt:
        return replace(
            prompt, actions={action: label for action, (label, _) in self._ways().items()}
        )


def _review(
    key: str, step: OwnStep, wanted: Characteristic, context: Context, read: Result
) -> Step:
    """Show a value that is in the log already, and was out of limits."""
    result = wanted.result(read.value, source=read.source)
    decided = Decided(key, (result,))
    if result.verdict != "fail":  # the part file has wider limits by now
        return AtOnce(Prompt(key, step.text), decided)
    title = phrase("{label} is out of limits: {amount}", label=result.label, amount=result.amount)
    lines = (_limits_in_words(wanted), phrase("Check the gauge and the part."))
    prompt = Prompt(f"{key}.review", title, lines, tone="bad")
    return review_of_a_miss(
        context, prompt, _ways_on(context, decided), fail=decided, again=Repeated(key)
    )


def _ways_on(context: Context, failed: Decided) -> Choices:
    """Offer to fail the bearing with a reason, or to grant a concession."""
    [result] = failed.results

    def grant(reason: str, by: str) -> Decided:
        conceded = structs.replace(result, verdict="concession")
        return structs.replace(failed, results=(conceded,), reason=reason, by=by)

    fact = phrase("{label} was {amount}.", label=result.label, amount=result.amount)
    fail = partial(fail_step, context.job.subject.serial, fact)
    return {Action.FAIL: (phrase("Fail"), fail), **concession(context, [result], grant)}


def _limits_in_words(wanted: Characteristic) -> str:
    return phrase("The value must be {limits}.", limits=wanted.limits)


class _Typed(_Value):
    """A value out of limits may be a slip of the finger, so it fails only if it is given twice."""

    _queries: Queries | None = None
    _warnings: tuple[str, ...] = ()

    def prompt(self) -> Prompt:
        wanted = self._wanted
        keyed = self._gauge and self._gauge.keyed
        role = self._gauge.setup.role if self._gauge and keyed else ""
        label = phrase("{label} in {unit}", label=wanted.label, unit=wanted.unit)
        entry = Field(label, "value", wanted.unit, gauge=role)
        prompt = Prompt(
            self._key, self._step.text, self._lines, phrase("OK"), entry, warnings=self._warnings
        )
        if self._outside is None:
            return prompt
        advice = phrase(
            "Check the gauge, its unit and the part. If you mistyped, correct the value."
        )
        ways = (Action.REPEAT, Action.CONCEDE, Action.FAIL)
        return self._with_ways(replace(prompt, lines=(*self._lines, advice), ways=ways))

    def enter(self, text: str) -> Outcome:
        unit = self._wanted.unit
        gauge = self._gauge
        used = (gauge.identify(),) if gauge and not gauge.setup.results else ()
        number, spelling = split_quantity(text) if text.strip() else ("", "")
        if gauge and gauge.keyed:
            if not ((own := find_unit(unit)) and own.base == spelling):
                raise _wrong_unit(spelling, unit)
            return self._event(self._in_our_unit(parse_quantity(text, own.base)), "gauge", used)
        if not (number and spelling in ("", unit)):
            raise InputError(phrase("Type the value in {unit}.", unit=unit))
        event = self._event(parse_number(number), "typed", used)
        self._queries = self._queries or Queries(phrase("Type the value again to go on as failed."))
        amount = self._outside.amount if self._outside else ""
        doubt = phrase("{amount} is out of limits.", amount=amount) if amount else None
        self._queries.question(parse_number(number), doubt)
        return event


class _Read(_Value):
    _gauge: BenchGauge
    _queries: Queries | None = None

    @property
    def reads(self) -> tuple[str]:
        return (self._gauge.setup.role,)

    def prompt(self) -> Prompt:
        gauge = gauge_name(self._gauge.setup.role)
        if now := self._gauge.reading:
            value = figure(f"{self._in_our_unit(now.value):.6g} {self._wanted.unit}")
            shows = phrase("{gauge} shows {value}.", gauge=gauge, value=value)
        else:
            shows = phrase("{gauge} shows nothing.", gauge=gauge)
        lines = (*self._lines, shows)
        return Prompt(f"{self._key}.read", self._step.text, lines, phrase("Take the reading"))

    def enter(self, text: str) -> Outcome:
        wanted = self._wanted
        unit = find_unit(self._wanted.unit)
        assert unit is not None
        width = 0.0 if wanted.lower is None or wanted.upper is None else wanted.upper - wanted.lower
        reading = self._gauge.settled(_STEADY * width * unit.factor)
        if reading.unit != unit.base:
            raise _wrong_unit(reading.unit, wanted.unit)
        stale = self._gauge.unmoved_from is not None and reading.unit != "°C"
        self._queries = self._queries or Queries(
            phrase("If this value is right, confirm it once more.")
        )
        self._queries.question(
            0.0, phrase("The gauge has not moved since its last use.") if stale else None
        )
        self._gauge.unmoved_from = reading.value
        digits = round(reading.value / reading.resolution) * reading.resolution
        return self._event(self._in_our_unit(digits), "gauge", (self._gauge.identify(),))


class _LookedUp(_Typed):
    """What the file lacks is typed, and the record then names no gauge."""

    def from_the_file(self, results: ResultsFile) -> Step:
        from rig.tables.lookup import look_up

        job = self._context.job
        step = self._step
        assert self._gauge is not None
        went_back = job.last_withdrawn and job.last_withdrawn.event.stage == self._key
        if went_back or job.steps(Repeated, self._key):
            return self
        scans = [
            one.entered for one in job.steps(TextEntered) if one.stage == f"own.{step.of_name}"
        ]
        number = scans[-1] if scans else job.subject.serial
        try:
            if step.of and not scans:
                raise InputError(phrase("{label} has not been scanned yet.", label=step.of))
            value = look_up(results, number, self._wanted.label, self._wanted.unit)
        except InputError as error:
            self._warnings = (
                sentences(str(error), phrase("Measure the part, and type the value.")),
            )
            return self
        event = self._event(value, "gauge", (self._gauge.identify(),))
        return AtOnce(Prompt(self._key, step.text), event)
