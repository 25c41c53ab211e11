"""A page of a list of records, and how many there are in all."""

from itertools import islice
from typing import NamedTuple

from rig.log.bearings import with_status
from rig.log.filters import Filter
from rig.log.model.records import Record
from rig.log.reader import Reader
from rig_text import figure, phrase, sentences

ON_A_PAGE = 100
_MOST_COUNTED = 1000  # where each must be read to know whether it matches


class Listing(NamedTuple):
    records: list[Record]
    number: int  # of the page, from 1
    total: int
    is_exact: bool  # if not, there are more than that

    @property
    def has_more(self) -> bool:
        return self.total > self.number * ON_A_PAGE or not self.is_exact

    @property
    def in_words(self) -> str:
        before = (self.number - 1) * ON_A_PAGE
        total, first, last = (
            figure(f"{n:,}") for n in (self.total, before + 1, before + len(self.records))
        )
        found = (
            phrase("{number} found.", number=total)
            if self.is_exact
            else phrase("More than {number} found.", number=total)
        )
        shown = phrase("These are {first} to {last}, the latest first.", first=first, last=last)
        return sentences(found, shown if self.records and self.total > ON_A_PAGE else "")


def listing(log: Reader, wanted: Filter, number: int = 1) -> Listing:
    newest, before = log.newest(wanted), (number - 1) * ON_A_PAGE
    skipped = sum(1 for _ in islice(newest, before))
    records = list(with_status(log, list(islice(newest, ON_A_PAGE))))
    if (total := _counted_by_the_index(log, wanted)) is not None:
        return Listing(records, number, total, True)
    total = skipped + len(records)
    total += sum(1 for _ in islice(newest, max(_MOST_COUNTED - total, 0)))
    return Listing(records, number, total, next(newest, None) is None)


def _counted_by_the_index(log: Reader, wanted: Filter) -> int | None:
    if wanted != Filter(wanted.part, with_voided=wanted.with_voided):
        return None
    return log.count_of_part(wanted.part, with_voided=wanted.with_voided)
