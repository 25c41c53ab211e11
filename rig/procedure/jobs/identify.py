"""Between two bearings, the bench asks who works on which part and serial number.

These answers are no events. A step changes the fields of `Identification`, and the runner then asks
for the next step. The first event is the one that begins or resumes a job.
"""

from collections.abc import Callable, Sequence
from functools import partial

from rig.errors import InputError, suggest
from rig.procedure.gauge_check import CheckRound, update_standing
from rig.procedure.gauges.typed import Queries
from rig.procedure.jobs.lists import open_list, part_list, unusable_files
from rig.procedure.jobs.resuming import JobResumer
from rig.procedure.jobs.scans import (
    Scan,
    are_alike,
    doubt,
    take_as_a_name,
    take_as_a_serial,
    without_identifier,
)
from rig.procedure.jobs.starter import JobStarter
from rig.procedure.jobs.workplace import Workplace
from rig.procedure.preload.stock import Stock
from rig.procedure.step import Choices, Outcome, Question, Stage, Step
from rig.procedure.view import Action, Field, Keys, Prompt
from rig.setup.fields import clean_text
from rig_text import joined, phrase, sentences

_MOST_NAMED = 6
_SCAN_OR_TYPE = phrase("Scan it, or type it.")


class Identification:
    def __init__(self, place: Workplace, *, serial: str = "", first_serial: str = "") -> None:
        """`serial` comes from an option. `first_serial` is offered if the log has none."""
        self._place = place
        self._directory = place.directory
        self._batch = place.batch
        self._parts = place.parts
        self._option = serial
        self._waiting_serial = serial  # it was given before its part was chosen
        self._first_serial = first_serial
        self.checks = CheckRound(place.station, place.directory.log)
        self._resumer = JobResumer(place, self.scanned, self._check_choice)
        self._starter = JobStarter(place, self._resumer, self.scanned)
        self.may_autonumber = False  # the last bearing was begun and finished in one go
        self._new_numbers = Queries("")
        self.part = ""
        update_standing(place.station, place.directory.log)
        if not place.parts.offer_a_choice:
            self._set_part(*place.parts.recipes)
        elif part := self._only_part_of(self._batch.texts["order"]):
            self._set_part(part)

    @property
    def stages(self) -> Sequence[Stage]:
        return self._parts.stages(self.part) if self.part else ()

    def next_step(self) -> Step:
        place = self._place
        try:
            if place.operator:
                place.set_operator(place.operator)
        except InputError:  # the list of people has changed since they began
            place.operator = ""
        if not place.operator:
            return self._ask_who()
        if check := self.checks.step:
            return check
        if not self._waiting_serial and (resumption := self._resumer.broken_off()):
            return resumption
        return self._ask_for_the_serial() if self.part else self._ask_for_the_part()

    def scanned(self, text: str) -> Outcome:
        """Take a serial number that was given where it was not asked for."""
        scan = self._place.classify(clean_text(text))
        if self.part:
            return self._take_serial(scan.text)
        if scan.open_job:
            return self._resumer.go_on_with(scan.open_job)
        if scan.order:
            return self._take_order(scan.order)
        self._waiting_serial = scan.text
        return None

    def _ask_who(self) -> Step:
        usual = self._place.last_operator or self._directory.last_operator()
        if (person := self._directory.rules().person(usual)) and person.left:
            usual = ""
        prompt = Prompt(
            "identify.operator",
            phrase("Who is working?"),
            (sentences(phrase("Scan your badge, or type your name."), _offer_of(usual)),),
            enter=phrase("OK"),
            entry=Field(phrase("Name or badge"), "operator", suggestion=usual),
        )

        def take(text: str) -> Outcome:
            scan = self._place.classify(clean_text(text or usual))
            return take_as_a_name(scan, self._place.set_operator)

        return Question(prompt, take)

    def _ask_for_the_part(self) -> Step:
        if self._place.station.bench.orders:
            lines = [phrase("Scan the part or a work order, or choose the part from the list.")]
        else:
            lines = [phrase("Scan the part, or choose it from the list.")]
        if serials := [started.subject.serial for started in self._directory.open_starts()]:
            named = joined([*serials[:_MOST_NAMED], "…" if serials[_MOST_NAMED:] else ""])
            lines.append(phrase("Or scan an open bearing: {serials}", serials=named))
        prompt = Prompt(
            "identify.part",
            phrase("Which part?"),
            tuple(lines),
            enter=phrase("OK"),
            entry=Field(phrase("Part"), "part"),
            picture=part_list(self._parts.recipes),
            warnings=(*self._batch.warnings(), *unusable_files(self._parts.problems)),
        )
        return Question(prompt, lambda text: self._set_part(clean_text(text)), self._leaving())

    def _ask_for_the_serial(self) -> Step:
        place = self._place
        recipe = self._parts.recipes[self.part]
        suggestion = self._waiting_serial or self._next_serial()
        open_jobs = self._directory.open_jobs()
        is_on_the_screen = place.station.keys is Keys.PERSON_AT_THE_SCREEN
        listed_number = ""
        # With a parked bearing in hand, an Enter by habit would log it under a new number.
        if is_on_the_screen and not self._waiting_serial and any(j.is_parked for j in open_jobs):
            listed_number = suggestion
            suggestion = ""
        stock = Stock(recipe, self._directory.missing_shims(recipe), place.operator)
        lines = [sentences(_SCAN_OR_TYPE, _offer_of(suggestion)), *stock.notice]
        tools = dict.fromkeys(tool for stage in self.stages for tool in stage.tools(place.station))
        if tools and self.part != self._starter.last_part:
            lines.append(phrase("You need: {tools}.", tools=joined(tools)))
        prompt = Prompt(
            "identify.serial",
            phrase("Serial number?"),
            tuple(lines),
            enter=phrase("OK"),
            entry=Field(phrase("Serial number"), "serial", suggestion=suggestion),
            picture=open_list(open_jobs, self.part, listed_number),
            warnings=(*self._batch.warnings(), *place.parts.remarks_on_limits(self.part)),
        )
        ask = self._batch.ask
        ask_order = partial(ask, "order", phrase("Which work order?"), self._take_order)
        ask_lot = partial(ask, "lot", phrase("Which lot are the parts from?"), self._batch.set_lot)
        choices = self._leaving()
        if place.parts.offer_a_choice:
            choices[Action.PART] = (phrase("Part"), self._forget_part)
        choices[Action.ORDER] = (phrase("Order"), ask_order)
        choices[Action.LOT] = (phrase("Lot"), ask_lot)

        def take(text: str) -> Outcome:
            if listed_number and not text:
                raise InputError(phrase("Scan the bearing, or choose it from the list."))
            if suggestion and not text:
                self._query_a_new_number(suggestion)
            return self._take_serial(clean_text(text or suggestion))

        return Question(prompt, take, choices | self._check_choice() | stock.choices())

    def _leaving(self) -> Choices:
        leave = partial(self._place.set_operator, "")
        return {Action.BACK: (phrase("Back"), leave), Action.OPERATOR: (phrase("Operator"), leave)}

    def _check_choice(self) -> Choices:
        return self.checks.choices(lambda: self._place.operator)

    def _next_serial(self) -> str:
        return self._directory.next_serial(self.part, self._first_serial)

    def _query_a_new_number(self, serial: str) -> None:
        """A program, too, must say twice that it wants a new number beside parked bearings."""
        if not self.may_autonumber and any(job.is_parked for job in self._directory.open_jobs()):
            warning = phrase(
                "Scan an open bearing to go on with it. To start {serial}, confirm once more.",
                serial=serial,
            )
            self._new_numbers.question(serial, warning)

    def _take_serial(self, text: str) -> Outcome:
        is_the_option = text == self._option
        self._waiting_serial = self._option = ""
        scan = self._place.classify(text)
        if is_the_option:
            return self._take_up(scan.known_bearing or without_identifier(text))
        recipe = self._parts.recipes[self.part]
        as_a_serial = partial(
            take_as_a_serial, scan, recipe, self._take_up, self._place.set_operator
        )
        if self._directory.is_a_bearing(text) or not (scan.order or scan.resembles_an_order):
            return as_a_serial()
        return self._order_or_serial(scan, as_a_serial)

    def _order_or_serial(self, scan: Scan, as_a_serial: Callable[[], Outcome]) -> Outcome:
        recipe = self._parts.recipes[self.part]
        order = scan.order or scan.bare
        usual = self._next_serial()
        in_sequence = are_alike(order, usual) and (len(order), order[0]) == (len(usual), usual[0])
        is_like_a_serial = recipe.takes(order) if recipe.serial_pattern else in_sequence
        is_listed = scan.order and not scan.may_match_an_order_by_chance
        if is_listed and not is_like_a_serial:
            return self._take_order(order)
        if is_like_a_serial and not is_listed:
            return as_a_serial()
        if scan.order:
            why = phrase("It is in the list of orders, but it looks like a serial number.")
        else:
            why = phrase("It looks like a work order, but it is not in the list of orders.")
        return doubt(
            phrase("What is {scan}?", scan=order),
            why,
            (phrase("It is the work order"), partial(self._take_order, order)),
            (phrase("It is the serial number"), as_a_serial),
        )

    def _take_up(self, serial: str) -> Outcome:
        self._place.check_serial(self._parts.recipes[self.part], serial)
        return self._starter.take_up(self.part, serial)

    def _take_order(self, order: str | None) -> Outcome:
        """A listed order chooses the part. If it has several, the technician does."""
        lines = self._batch.orders.lines_of(order)
        if not lines or [line.part.casefold() for line in lines] == [self.part.casefold()]:
            self._batch.set_order(order, self.part)
            return None
        part = self._only_part_of(order)
        self.part = ""
        self._batch.give_order(lines[0].order)
        return self._set_part(part) if part else None

    def _only_part_of(self, order: str | None) -> str | None:
        if len(lines := self._batch.orders.lines_of(order)) != 1:
            return None
        self._parts.find_new_files()
        for part in self._parts.recipes:
            if part.casefold() == lines[0].part.casefold():
                return part
        raise InputError(
            phrase(
                "Order {order} is for {part}, but this bench has no part file for it.",
                order=order or "",
                part=lines[0].part,
            )
        )

    def _set_part(self, typed: str) -> Outcome:
        recipes = self._parts.recipes
        listed = {row.value: id for row, id in zip(part_list(recipes).rows, recipes, strict=True)}
        by_id = {id.casefold(): id for id in recipes}
        if (part := (listed | by_id).get(typed.casefold())) is None:
            return self._in_place_of_a_part(self._place.classify(typed))
        for stage in self._parts.stages(part):
            stage.check(self._place.station)
        self.part = part
        self._batch.recall(part)
        return None

    def _in_place_of_a_part(self, scan: Scan) -> Outcome:
        if started := scan.open_job:
            if started.subject.part in self._parts.recipes:
                self._set_part(started.subject.part)
            return self._resumer.go_on_with(started)
        if scan.order:
            return self._take_order(scan.order)
        unknown = phrase("There is no part file for {part}.", part=repr(scan.text))
        raise InputError(sentences(unknown, suggest(scan.text, self._parts.recipes)))

    def _forget_part(self) -> None:
        self.part = ""
        self._batch.forget()
        self._parts.find_new_files()


def _offer_of(suggestion: str) -> str:
    return suggestion and phrase(
        "For {suggestion}, you need not type anything.", suggestion=suggestion
    )
