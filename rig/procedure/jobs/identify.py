"""Between two bearings: who works on which part and serial number."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from rig.errors import InputError, suggest
from rig.log.bench.claims import Claims
from rig.log.model.events import Check, Resumed
from rig.log.model.job import Job
from rig.procedure.gauges.check import GaugeCheck, checkable, findings_of, update_standing
from rig.procedure.gauges.station import Station
from rig.procedure.gauges.typed import QuestionedError
from rig.procedure.jobs.batch import Batch
from rig.procedure.jobs.known import Known
from rig.procedure.jobs.open_list import open_list
from rig.procedure.jobs.part_files import PartsInUse
from rig.procedure.jobs.scans import (
    are_alike,
    in_other_layouts,
    looks_mistyped,
    spellings,
    without_identifier,
)
from rig.procedure.jobs.taking_up import TakingUp
from rig.procedure.preload.stock import Stock
from rig.procedure.step import Choices, Outcome, Question, Stage, Step, choose
from rig.procedure.view import Action, Asks, Field, Option, Options, Prompt
from rig.setup.fields import SHORTEST_SCAN, clean_text
from rig.setup.recipe import Recipe
from rig.setup.roles import gauge_name
from rig_text import joined, phrase, plural, sentences

_MOST_NAMED = 6


@dataclass
class Identification:
    """Its steps change these fields; the runner then asks for the next step."""

    known: Known
    station: Station
    parts: PartsInUse
    batch: Batch
    claims: Claims
    operator: str
    serial: str = ""  # given, and not yet started
    first_serial: str = ""  # offered where the log has none to count on from

    def __post_init__(self) -> None:
        self.log = self.known.log
        self.jobs = TakingUp(
            self.known,
            self.station,
            self.parts,
            self.batch,
            self.claims,
            lambda: self.operator,
            self.scanned,
            self._check_choice,
        )
        self._last_operator = ""
        self._set_operator(self.operator)
        self._checks: list[Step] = []
        self.counts_on = False  # whether the last bearing was begun and finished in one go
        update_standing(self.station, self.log)
        self.part = ""
        if not self._has_a_choice_of_parts:
            self._set_part(*self.recipes)
        elif part := self._only_part_of(self.batch.texts["order"]):
            self._set_part(part)

    @property
    def recipes(self) -> Mapping[str, Recipe]:
        return self.parts.recipes

    @property
    def stages(self) -> Sequence[Stage]:
        return self.parts.stages(self.part) if self.part else ()

    @property
    def _has_a_choice_of_parts(self) -> bool:
        """The one good file of several is not taken unasked, since another part may be meant."""
        return len(self.recipes) != 1 or bool(self.parts.problems)

    def next_step(self) -> Step:
        try:
            if self.operator:
                self._set_operator(self.operator)
        except InputError:  # the list of people has changed since they began
            self.operator = ""
        if not self.operator:
            usual = self._last_operator or self.known.last_operator()
            usual = "" if (person := self.known.rules().person(usual)) and person.left else usual
            return self._ask("operator", phrase("Who is working?"), usual, self._take_operator)
        if self._checks:
            return self._checks[0]
        if not self.serial and (offer := self.jobs.broken_off()):
            return offer
        if not self.part:
            return self._ask("part", phrase("Which part?"), "", self._set_part)
        suggestion = self.serial or self.known.next_serial(self.part, self.first_serial)
        return self._ask("serial", phrase("Serial number?"), suggestion, self._open)

    def scanned(self, text: str) -> Outcome:
        """A serial number, given where it was not asked for."""
        serial = clean_text(text)
        if self.part:
            return self._open(serial)
        for started in self.known.to_go_on_with(*spellings(serial)[:2]):
            return self.jobs.go_on_with(started)
        if order := self._listed_order(serial):
            return self._take_order(order)
        self.serial = serial
        return None

    def _ask(self, key: Asks, title: str, suggestion: str, then: Callable[[str], Outcome]) -> Step:
        offer = suggestion and phrase("For {suggestion}, just press Enter.", suggestion=suggestion)
        how = phrase("Scan it, or type it.")
        if key == "operator":
            how = phrase("Scan your badge, or type your name.")
        lines = [sentences(how, offer)]
        choices: Choices = {}
        warnings = () if key == "operator" else tuple(self.batch.warnings())
        picture = open_list(self.known.open_jobs(), self.part) if key == "serial" else None
        if key == "part":
            lines = [
                phrase("Scan the part or a work order, or choose the part from the list.")
                if self.station.bench.orders
                else phrase("Scan the part, or choose it from the list.")
            ]
            warnings += self._unusable
            if serials := [started.subject.serial for started in self.known.open_starts()]:
                named = joined([*serials[:_MOST_NAMED], "…" if serials[_MOST_NAMED:] else ""])
                lines.append(phrase("Or scan an open bearing: {serials}", serials=named))
            picture = self._parts()
        if key != "operator":
            choices[Action.BACK] = (phrase("Back"), lambda: self._set_operator(""))
            choices[Action.OPERATOR] = (phrase("Operator"), lambda: self._set_operator(""))
        if key == "serial" and self._has_a_choice_of_parts:
            choices[Action.PART] = (phrase("Part"), self._forget_part)
        if key == "serial":
            ask = self.batch.ask
            warnings = (*warnings, *self.parts.remarks_on_limits(self.part))
            choices[Action.ORDER] = (
                phrase("Order"),
                lambda: ask("order", phrase("Which work order?"), self._take_order),
            )
            choices[Action.LOT] = (
                phrase("Lot"),
                lambda: ask("lot", phrase("Which lot are the parts from?"), self.batch.set_lot),
            )
            choices |= (
                self._check_choice() | (stock := self.stock(self.recipes[self.part])).choices()
            )
            lines += stock.notice
            lines += self._tools() if self.part != self.jobs.laid_out else []
        label = {
            "operator": phrase("Name or badge"),
            "part": phrase("Part"),
            "serial": phrase("Serial number"),
        }[key]
        prompt = Prompt(
            f"identify.{key}",
            title,
            tuple(lines),
            phrase("OK"),
            Field(label, key, "", suggestion),
            picture=picture,
            warnings=warnings,
        )

        def take(text: str) -> Outcome:
            if key == "serial" and suggestion and not text.strip():
                self._query_a_new_number(suggestion)
            return then(clean_text(text.strip() or suggestion))

        return Question(prompt, take, choices)

    def _query_a_new_number(self, serial: str) -> None:
        """With a parked bearing in hand, an Enter by habit would log it under a new number."""
        if not self.counts_on and any(job.is_parked for job in self.known.open_jobs()):
            self.counts_on = True
            raise QuestionedError(
                phrase(
                    "Scan an open bearing to go on with it. To start {serial}, press Enter again.",
                    serial=serial,
                )
            )

    def stock(self, recipe: Recipe) -> Stock:
        return Stock(self.log, self.station.bench.simulated, recipe, self.operator)

    @property
    def _unusable(self) -> tuple[str, ...]:
        named = [
            phrase("Not in the list: {problem}", problem=problem)
            for problem in self.parts.problems[:2]
        ]
        more = len(self.parts.problems) - len(named)
        rest = plural(
            "And {count} more file. See `rig check`.",
            "And {count} more files. See `rig check`.",
            more,
        )
        return (*named, rest) if more else tuple(named)

    def _parts(self) -> Options:
        """A part's own id comes before a number in the list, so then the list has no numbers."""
        about = {id: recipe.description or "" for id, recipe in self.recipes.items()}
        if any(str(number) in about for number in range(1, len(about) + 1)):
            return Options(tuple(Option(*pair) for pair in about.items()))
        width = max(map(len, about), default=0)
        return Options.numbered(
            f"{id:{width}}  " + text if text else id for id, text in about.items()
        )

    def _tools(self) -> list[str]:
        tools = dict.fromkeys(tool for stage in self.stages for tool in stage.tools(self.station))
        return [phrase("You need: {tools}.", tools=joined(tools))] if tools else []

    def _check_choice(self) -> Choices:
        def begin() -> Outcome:
            self._checks = [
                GaugeCheck(self.station, g, self.operator, leave=self._next_check)
                for g in checkable(self.station)
            ]
            return None

        return {Action.CHECK: (phrase("Check gauges"), begin)} if checkable(self.station) else {}

    def _next_check(self) -> Outcome:
        del self._checks[0]
        return None

    def checked(self, check: Check) -> None:
        """It is in the log: show what it found."""
        update_standing(self.station, self.log)
        name = check.event.instrument.id or gauge_name(check.event.instrument.role)
        passed = check.event.verdict == "pass"
        lines = tuple(findings_of(check, self.log))
        title = (
            phrase("{gauge} has passed its check", gauge=name)
            if passed
            else phrase("{gauge} has failed its check", gauge=name)
        )
        prompt = Prompt(
            "check.result", title, lines, phrase("Go on"), tone="good" if passed else "bad"
        )
        self._checks[0] = Question(prompt, lambda _: self._next_check())

    def _take_order(self, order: str | None) -> Outcome:
        """A listed order chooses the part. If it has several, the technician does."""
        lines = self.batch.orders.lines_of(order)
        if not lines or [line.part.casefold() for line in lines] == [self.part.casefold()]:
            self.batch.set_order(order, self.part)
            return None
        part = self._only_part_of(order)
        self.part = ""
        self.batch.give_order(lines[0].order)
        return self._set_part(part) if part else None

    def _only_part_of(self, order: str | None) -> str | None:
        if len(lines := self.batch.orders.lines_of(order)) != 1:
            return None
        self.parts.find_new_files()
        for part in self.recipes:
            if part.casefold() == lines[0].part.casefold():
                return part
        raise InputError(
            phrase(
                "Order {order} is for {part}, but this bench has no part file for it.",
                order=order or "",
                part=lines[0].part,
            )
        )

    def _listed_order(self, scan: str) -> str | None:
        found = (text for text in spellings(scan) if self.batch.orders.lines_of(text))
        return next((text for text in found if not self.known.is_a_bearing(text)), None)

    def _set_operator(self, name_or_badge: str) -> Outcome:
        operator = name_or_badge and self.known.rules().name_of(name_or_badge, "assemble")
        self.operator, self._last_operator = operator, operator or self.operator
        return None

    def _set_part(self, typed: str) -> Outcome:
        listed = {row.value: id for row, id in zip(self._parts().rows, self.recipes, strict=True)}
        if (
            part := (listed | {id.casefold(): id for id in self.recipes}).get(typed.casefold())
        ) is None:
            for started in self.known.to_go_on_with(typed):
                if started.subject.part in self.recipes:
                    self._set_part(started.subject.part)
                return self.jobs.go_on_with(started)
            if order := self._listed_order(typed):
                return self._take_order(order)
            unknown = phrase("There is no part file for {part}.", part=repr(typed))
            raise InputError(sentences(unknown, suggest(typed, self.recipes)))
        for stage in self.parts.stages(part):
            stage.check(self.station)
        self.part = part
        self.batch.recall(part)
        return None

    def _forget_part(self) -> Outcome:
        self.part = ""
        self.batch.forget()
        self.parts.find_new_files()
        return None

    def hand_over(self, operator: str) -> Resumed:
        """The job in hand goes on with another person."""
        self._set_operator(operator)
        return Resumed(*self.jobs.attendance(), handed_over=True)

    def operator_called(self, text: str) -> str | None:
        if len(text) < SHORTEST_SCAN:
            return None
        same = text.casefold() == self.operator.casefold()
        return self.operator if same else self.known.operator_called(text)

    def is_only_a_bearing(self, name: str) -> bool:
        """Whether a name or a badge is in truth a bearing's label."""
        numbered = any(one.serial_pattern and one.takes(name) for one in self.recipes.values())
        is_a_bearing = len(name) >= SHORTEST_SCAN and (numbered or self.known.is_a_bearing(name))
        return is_a_bearing and not self.operator_called(name)

    def unless_a_bearing(self, name: str, then: Callable[[str], Outcome]) -> Outcome:
        if not self.is_only_a_bearing(name):
            return then(name)
        return choose(
            "identify.doubt",
            phrase("Is {name} your name or badge?", name=name),
            [phrase("That is a bearing's serial number.")],
            (phrase("No, I will scan my badge"), lambda: None),
            (phrase("Yes, that is me"), lambda: then(name)),
        )

    def _take_operator(self, name: str) -> Outcome:
        return self.unless_a_bearing(name, self._set_operator)

    def _open(self, scan: str) -> Outcome:
        self.serial, recipe = "", self.recipes[self.part]
        take_up = partial(self.jobs.take_up, self.part)
        as_a_serial = partial(self.as_a_serial, recipe, scan, take_up, self._set_operator)
        listed = self._listed_order(scan)
        if not (listed or self.batch.orders.has_one_like(scan)) or self.known.is_a_bearing(scan):
            return as_a_serial()
        order = listed or scan
        usual = self.known.next_serial(self.part, self.first_serial)
        in_sequence = are_alike(order, usual) and (len(order), order[0]) == (len(usual), usual[0])
        like_a_serial = recipe.takes(order) if recipe.serial_pattern else in_sequence
        if bool(listed) != like_a_serial:
            return self._take_order(order) if listed else as_a_serial()
        return choose(
            "identify.doubt",
            phrase("What is {scan}?", scan=order),
            [
                phrase("It is in the list of orders, but it looks like a serial number.")
                if listed
                else phrase("It looks like a work order, but it is not in the list of orders.")
            ],
            (phrase("It is the work order"), partial(self._take_order, order)),
            (phrase("It is the serial number"), as_a_serial),
        )

    def as_a_serial(
        self,
        recipe: Recipe,
        scan: str,
        then: Callable[[str], Outcome],
        badge: Callable[[str], Outcome],
    ) -> Outcome:
        """A number that the log knows is taken as it is. Any other must be a likely one."""
        if self.known.is_a_bearing(scan) or self.known.is_a_bearing(
            scan := without_identifier(scan)
        ):
            return then(scan)

        def take(serial: str) -> Outcome:
            if not (recipe.takes(serial) or self.known.is_a_bearing(serial)):
                raise InputError(
                    phrase(
                        "{serial} is not a serial number of {part}. Scan the bearing's own label. "
                        "The serial numbers have the pattern {pattern}.",
                        serial=serial,
                        part=recipe.id,
                        pattern=recipe.serial_pattern or "",
                    )
                )
            return then(serial)

        def ask(why: str, *meant: tuple[str, Callable[[], Outcome]]) -> Step:
            as_it_is = (
                [(phrase("{scan} is the serial number", scan=scan), partial(take, scan))]
                if recipe.takes(scan)
                else []
            )
            again = (phrase("I will scan it again"), lambda: None)
            title = phrase("What is {scan}?", scan=scan)
            return choose("identify.doubt", title, [why], *meant, again, *as_it_is)

        for meant in in_other_layouts(scan):
            only_that_fits = recipe.takes(meant) and not recipe.takes(scan)
            if only_that_fits or looks_mistyped(scan, meant) or self.known.is_a_bearing(meant):
                why = phrase("The scanner and this computer may have different keyboard layouts.")
                return ask(
                    why, (phrase("It should read {serial}", serial=meant), partial(take, meant))
                )
        if len(scan) >= SHORTEST_SCAN and scan.casefold() in map(str.casefold, self.recipes):
            return ask(phrase("That is the id of a part, not the serial number of a bearing."))
        if operator := self.operator_called(scan):
            if not (recipe.takes(scan) and any(map(str.isdigit, scan))):
                return badge(operator)
            why = phrase("That is an operator's name or badge.")
            return ask(why, (phrase("It is my badge"), partial(badge, operator)))
        return take(scan)

    def is_another_bearing(self, job: Job, scan: str) -> bool:
        """Whether a scan that nobody asked for is surely a serial number."""
        patterns = [recipe for recipe in self.recipes.values() if recipe.serial_pattern]
        return any(
            self.known.is_a_bearing(text)
            or any(recipe.takes(text) for recipe in patterns)
            or (not job.recipe.serial_pattern and are_alike(text, job.subject.serial))
            for text in spellings(scan)
        )
