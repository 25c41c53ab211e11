"""New bearings go to an order and a lot. A listed order also has a quantity to count up to."""

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from rig.errors import InputError
from rig.log.bearings import open_jobs, with_status
from rig.log.filters import Filter
from rig.log.model.job import Job
from rig.log.model.records import BearingKey, Findings
from rig.log.model.traceability import NONE, ORDER
from rig.procedure.directory import BenchDirectory
from rig.procedure.gauges.typed import Queries
from rig.procedure.jobs.order_list import OrderList
from rig.procedure.step import Outcome, Question, Step
from rig.procedure.view import Asks, Field, Prompt
from rig.setup.bench import Bench
from rig.setup.fields import clean_text
from rig_text import phrase, plural

if TYPE_CHECKING:
    from rig.tables.order_list import OrderLine


_LABELS = {"order": phrase("Order"), "lot": phrase("Lot")}


class OrderAndLot(NamedTuple):
    order: str | None
    lot: str | None
    customer: str | None

    @classmethod
    def of(cls, findings: Findings) -> "OrderAndLot":
        return cls(findings.order, findings.lot, findings.customer)


class Batch:
    """The order and the lot stay until they are changed, also over a restart."""

    def __init__(self, directory: BenchDirectory, bench: Bench, order: str, lot: str) -> None:
        self._directory = directory
        self._bench = bench
        self.orders = OrderList(bench)
        self.texts: dict[str, str | None] = {"order": order, "lot": lot}
        self._given = {key: text for key, text in self.texts.items() if text}
        self._one_more = Queries(
            phrase("Scan the next order. To build one more, enter the serial number again.")
        )
        self.just_given = set(self._given)  # since the last new bearing was begun

    def give_order(self, order: str) -> None:
        """Keep this order for the part that is chosen next."""
        self.texts = {"order": order}
        self._given = {"order": order}
        self.just_given.add("order")

    def forget(self) -> None:
        self.texts = {}

    def recall(self, part: str) -> None:
        """What was not given is as it was for this part's last bearing at this bench."""
        last = self._directory.last_begun(part, self._bench.name)
        given = {key: None if text == NONE else text for key, text in self._given.items()}
        self._given = {}
        self.texts = {"order": last.order if last else None, "lot": last.lot if last else None}
        if "order" in given:
            self.set_order(given.pop("order"), part)
        self.texts |= given

    def set_order(self, order: str | None, part: str) -> None:
        before = self._line(self.texts.get("order"), part)
        if before and before.lot and before.lot == self.texts.get("lot"):  # it was that order's
            self.texts["lot"] = None
        self.texts["order"] = order
        self.just_given.add("order")
        if line := self._line(order, part):
            self.texts["order"] = line.order
            if line.lot is not None:
                self.texts["lot"] = line.lot or None

    def ask(self, key: Asks, title: str, then: Callable[[str | None], Outcome]) -> Step:
        def take(text: str) -> Outcome:
            text = clean_text(text.strip() or self.texts[key] or NONE)
            return then(None if text == NONE else text)

        lines = (
            phrase(
                "Scan it, or type it. It stays until it is changed. Type {sign} for none.",
                sign=NONE,
            ),
        )
        entry = Field(_LABELS[key], key, "", self.texts[key] or "")
        return Question(Prompt(f"identify.{key}", title, lines, phrase("OK"), entry), take)

    def set_lot(self, lot: str | None) -> None:
        self.texts["lot"] = lot
        self.just_given.add("lot")

    def order_and_lot(self, part: str, former: Findings | None) -> OrderAndLot:
        """Rework keeps the bearing's order and lot, unless others were given just before it."""
        order = self.texts.get("order")
        lot = self.texts.get("lot")
        customer = line.customer if (line := self._line(order, part)) else None
        if former is None:
            return OrderAndLot(order, lot, customer)
        if former.order and not (order and order != former.order and "order" in self.just_given):
            order = former.order
            customer = former.customer
        return OrderAndLot(order, lot if "lot" in self.just_given else former.lot or lot, customer)

    def warnings(self) -> list[str]:
        order = self.texts.get("order")
        unlisted = self._bench.orders and order and not self.orders.lines_of(order)
        found = [
            unlisted and phrase("Order {order} is not in the list of orders.", order=order or ""),
            *self.orders.problems_of(order),
            self.orders.problem,
        ]
        return [text for text in found if text]

    def check_a_new_bearing(self, part: str) -> None:
        order = self.texts.get("order") or ""
        line = self._line(order, part)
        if (lines := self.orders.lines_of(order)) and not line:
            parts = ", ".join(one.part for one in lines)
            raise InputError(
                phrase(
                    "Order {order} is for {parts}, not for {part}. Scan the right order.",
                    order=order,
                    parts=parts,
                    part=part,
                )
            )
        doubt = None
        if line and len(self._released(line, part) | self._in_work(line, part)) >= line.quantity:
            doubt = plural(
                "Order {order} already has {count} bearing, finished or started.",
                "Order {order} already has {count} bearings, finished or started.",
                line.quantity,
                order=order,
            )
        self._one_more.question(line, doubt)

    def progress(self, part: str, job: Job | None) -> str:
        """Only released bearings count, from every bench. One in hand is counted as the next."""
        order = job.start.event.order if job else self.texts.get("order")
        if not (line := self._line(order, part)):
            return ""
        released = self._released(line, part)
        if job:
            number = len(released | {job.subject.bearing})
            return phrase("{number} of {total}", number=number, total=line.quantity)
        return phrase("{number} of {total} done", number=len(released), total=line.quantity)

    def _line(self, order: str | None, part: str) -> "OrderLine | None":
        lines = self.orders.lines_of(order)
        return next((line for line in lines if line.part.casefold() == part.casefold()), None)

    def _released(self, line: "OrderLine", part: str) -> set[BearingKey]:
        log = self._directory.log
        wanted = Filter(part, simulated=self._directory.simulated)
        records = with_status(log, log.records(wanted.where(ORDER, line.order), plant_wide=True))
        return {r.bearing for r in records if r.stands and r.status.released}

    def _in_work(self, line: "OrderLine", part: str) -> set[BearingKey]:
        return {
            start.subject.bearing
            for start in open_jobs(self._directory.log)
            if (start.subject.part, start.subject.simulated) == (part, self._directory.simulated)
            and (start.event.order or "").casefold() == line.order.casefold()
        }
