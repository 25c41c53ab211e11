"""Tells which of several rows was measured last, whichever way the file is sorted."""

import re
from collections.abc import Sequence
from datetime import date, datetime, timedelta
from itertools import pairwise

from rig.errors import InputError
from rig.tables.column import Column
from rig.tables.dates import DateOrder, order_shown, parse_date
from rig.tables.headings import key
from rig.tables.table import Table

_CLOCK = re.compile(r"\d{1,2}:\d\d")
_DAY = re.compile(r"\d+([./-])\d+\1\d|\d.*\d{4}|\d{4}.*\d")
_DAY_NUMBER = re.compile(r"[3-6][0-9]{4}(?:[.,][0-9]+)?")  # from 1982 to 2091
_DAY_ZERO = datetime(1899, 12, 30)
_OF_TIME = re.compile(r"(?<!up)date|time|datum|zeit")
_COUNTERS = ("no", "nr", "#", "n", "id", "index", "count", "counter", "run", "seq", "sequence")
_ANY_DAY = date(1900, 1, 1)  # for a time of day that has no date

Place = tuple[int, int]  # the number of a table in its file, and of a row in that table


def latest(tables: Sequence[Table], places: Sequence[Place]) -> Place | None:
    """Give the latest place by its date, or else the last. None means that it is in doubt."""
    orders: tuple[DateOrder, ...] = ("dmy", "mdy")
    found = {_latest(tables, places, order) for order in orders}
    return found.pop() if len(found) == 1 else None


def _latest(tables: Sequence[Table], places: Sequence[Place], order: DateOrder) -> Place | None:
    times: dict[Place, tuple[datetime, ...]] = {}
    for number in {number for number, _ in places}:
        rows = [row for table, row in places if table == number]
        if (columns := _times(tables[number], rows, order)) is None:
            return None
        times |= {(number, row): tuple(column[row] for column in columns) for row in rows}
    if len({len(moments) for moments in times.values()}) > 1:
        return None
    newest = tuple(map(max, zip(*times.values(), strict=True)))
    tied = [place for place in places if times[place] == newest]
    if not tied or (any(one.date() == _ANY_DAY for one in newest) and places[-1] not in tied):
        return None  # two columns disagree, or an earlier time of day may be on a later day
    if len(tied) > 1 and _runs_backwards(tables[tied[-1][0]], [tied[-1][1]], order):
        return None
    return tied[-1]


def _times(table: Table, rows: list[int], order: DateOrder) -> list[dict[int, datetime]] | None:
    """Give each column of dates, by row. None means that one of `rows` has an unreadable date."""
    clocks = [one for one in table.columns if all(_CLOCK.match(one.texts()[r]) for r in rows)]
    clock = clocks[0].texts() if clocks else [""] * len(table.lines)
    found = []
    for column in (one for one in table.columns if one not in clocks):
        is_of_time = bool(_OF_TIME.search(key(column.name)))
        texts = [column.texts()[row] for row in rows]
        if not any(_may_be_a_date(text, is_of_time) for text in texts):
            continue
        dates = _dates(column, clock, order)
        if dates.keys() >= set(rows):
            found.append(dates)
        elif dates.keys() & set(rows) or (is_of_time and not all(map(_is_a_number, texts))):
            return None
    if clocks and not found:
        found.append(_parsed([f"{_ANY_DAY} {text}" for text in clock], order))
    return found if all(dates.keys() >= set(rows) for dates in found) else None


def _may_be_a_date(text: str, is_of_time: bool) -> bool:
    """A plain number counts only below a heading that speaks of a date or a time."""
    return bool(_DAY.search(text)) and (is_of_time or not re.fullmatch(r"\d+(?:[.,]\d+)?", text))


def _from_a_day_number(text: str) -> str | None:
    """A spreadsheet writes a date as a number of days if its cell has lost its format."""
    if not _DAY_NUMBER.fullmatch(text):
        return None
    return (_DAY_ZERO + timedelta(days=float(text.replace(",", ".")))).isoformat()


def _is_a_number(text: str) -> bool:
    """A column such as "Cycle time" holds no dates."""
    return bool(re.fullmatch(r"\d{1,6}(?:[.,]\d+)?", text))


def _dates(column: Column, clock: list[str], order: DateOrder) -> dict[int, datetime]:
    texts = column.texts()
    days = [_from_a_day_number(text) or text for text in texts]
    days = [day.removesuffix("T00:00:00") for day in days]  # as a workbook gives a day
    whole = [day if ":" in day else f"{day} {time}" for day, time in zip(days, clock, strict=True)]
    has_dots = any(re.match(r"\d{1,2}\.", text) for text in texts)
    return _parsed(whole, order_shown(texts) or ("dmy" if has_dots else order))


def _parsed(texts: list[str], order: DateOrder) -> dict[int, datetime]:
    found = {}
    for row, text in enumerate(texts):
        try:
            moment = parse_date(text, order)
        except InputError:
            continue
        found[row] = moment.replace(tzinfo=None) - (moment.utcoffset() or timedelta())
    return found


def _runs_backwards(table: Table, rows: list[int], order: DateOrder) -> bool:
    """Say whether the file's dates ever go back, or its running numbers count down."""
    for dates in _times(table, rows, order) or ():
        goes_back = any(one > other for one, other in pairwise(dates.values()))
        if goes_back and dates[rows[0]].date() != _ANY_DAY:
            return True
    for column in (one for one in table.columns if key(one.name) in _COUNTERS):
        numbers = [int(text) for text in column.texts() if re.fullmatch(r"[0-9]{1,18}", text)]
        if numbers[1:] and numbers[0] > numbers[-1] and numbers == sorted(numbers, reverse=True):
            return True
    return False
