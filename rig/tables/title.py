"""What the lines above a table say of its units and its rate of readings."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise, takewhile
from pathlib import Path
from typing import NamedTuple

from rig.errors import InputError
from rig.setup.units import parse_number, parse_unit, split_quantity
from rig.tables.cells import Row, is_value
from rig.tables.column import base_of
from rig.tables.headings import bare_unit, is_units

UNIT = re.compile(
    r"(.*?) ?(?:\bunits?|einheit(?:en)?|\buom)(?: of measure(?:ment)?)?", re.IGNORECASE
)
_PHRASE = re.compile(
    r"(?:.*\W)?(?:values|readings|dimensions|results|measurements|lengths|werte|maße|force|load"
    r"|torque) (?:are )?in (\S+)"
)
_RATE = re.compile(
    r"(?:(?:sampl\w+|record\w*|data|log\w*|time|acquisition|scan) ?)?"
    r"(?:rate|frequency|interval|period)|time step|dt|delta[ _]?[tx]"
    r"|(?:readings|samples) per sec\w*"
)
_DATE = re.compile(r"\d+([./-])\d+\1\d")
_NEXT_SETTING = re.compile(r"(?<![\s:=])(?:[,;] ?| {2,})(?=[^\W\d][\w ]*[:=])")
_PER_SECOND = re.compile(r"(k?)hz|sps|(?:1|s|samples|readings)? ?(?:/|per) ?s(?:ec(?:ond)?)?")


class TitleEntry(NamedTuple):
    line: int
    name: str  # in lower case; of a unit, what it is the unit of
    values: tuple[str, ...]


@dataclass(frozen=True)
class Title:
    path: Path
    units: tuple[TitleEntry, ...]
    rates: tuple[TitleEntry, ...]

    def unit(self, bases: Sequence[str], given: str | None = None) -> str | None:
        """The one unit that it gives for any of `bases`. The user's `given` one must agree."""
        found = {
            parse_unit(spelling, *bases): (setting.line, spelling)
            for setting in self.units
            for spelling in setting.values
            if base_of(spelling) in bases
        }
        if not found:
            return None
        (line, spelling), *others = found.values()
        if others:
            raise InputError(
                f"{self.path}, line {line}: the title gives both {spelling} and {others[0][1]}. "
                "Write each column's unit in brackets after its name."
            )
        if given and parse_unit(given, *bases) not in found:
            raise InputError(
                f"{self.path}, line {line}: gives the unit {spelling}, but the option says "
                f"{given}. Leave the option out, or correct the file."
            )
        return spelling

    def unknown_units(self) -> list[str]:
        return [
            f"Line {setting.line} gives the unit {spelling[:40]!r}, which is unknown and not used."
            for setting in self.units
            for spelling in setting.values
            if spelling and not base_of(spelling)
        ]

    def interval(self) -> tuple[float, int] | None:
        """The seconds between readings and the line that gives them, if that is beyond doubt."""
        found = {seconds: rate.line for rate in self.rates if (seconds := _seconds(rate))}
        return found.popitem() if len(found) == 1 else None


def read_title(path: Path, rows: Sequence[Row]) -> Title:
    units, rates = [], []
    for line, first, rest in _entries(rows):
        name, *value = re.split(r"\s*[:=]\s*", first.lstrip("# "), maxsplit=1)
        values = [*filter(None, value), *rest]
        name = name.lower()
        if match := UNIT.fullmatch(name):
            spellings = tuple(map(bare_unit, values))
            # Without a colon, "Unit" may head a column.
            if (value and any(spellings)) or (
                any(spellings) and all(map(base_of, filter(None, spellings)))
            ):
                units.append(TitleEntry(line, match[1], spellings))
        elif (match := _PHRASE.fullmatch(first.lower().rstrip(".)"))) and not rest:
            if base_of(spelling := bare_unit(first[match.start(1) : match.end(1)])):
                units.append(TitleEntry(line, "", (spelling,)))
        elif _RATE.fullmatch(re.sub(r" ?[\[(].*", "", name)) and values and is_value(values[0]):
            rates.append(TitleEntry(line, name, tuple(values)))
    return Title(path, tuple(units), tuple(rates))


def states_a_unit(row: Row) -> bool:
    """Say whether the row is one such as `Units: inch`, or `Unit,,mm,mm`."""
    first = next((str(cell) for cell in row.cells if cell != ""), "")[:200].lower()
    name = re.split(r"\s*[:=]", first.lstrip("# "))[0]
    is_labelled = UNIT.fullmatch(name) or _PHRASE.fullmatch(first.rstrip(".)"))
    if not is_labelled or any(map(is_value, row.cells)):
        return False
    return name != first or len(row.cells) == 1 or any(base_of(bare_unit(c)) for c in row.cells)


def setting_lines(path: Path, rows: Sequence[Row]) -> set[int]:
    """The lines that cannot be the header: an instrument's settings, and all above them."""
    top = list(takewhile(lambda row: not _starts_with_number(row), rows[:100]))
    heads = (at for at, pair in enumerate(pairwise(rows[: len(top) + 1])) if _heads(path, *pair))
    top = top[: next(heads, None)]
    # "Unit, s, N" may be a row of units, and "Force in N" a heading.
    plain = [row for row in top if not _PHRASE.fullmatch(str(row.cells[0])[:200].lower())]
    title = read_title(path, [row for row in plain if len(row.cells) < 3 or not is_units(row)])
    if not (lines := [setting.line for setting in title.units + title.rates]):
        return set()
    return {r.line for r in top if r.line <= max(lines) or re.match(r"[^\[(]*=", str(r.cells[0]))}


def _heads(path: Path, row: Row, below: Row) -> bool:
    """Whether a table starts here, so that a setting in or below this row is a note beside it."""
    starts = [each._replace(cells=each.cells[:2]) for each in (row, below)]
    title = read_title(path, starts)
    return (
        len(row.cells) > 1
        and not any(map(is_value, row.cells))
        and any(map(is_value, below.cells))
        and not (title.units or title.rates or re.search("[:=]", str(row.cells[0])))
    )


def _starts_with_number(row: Row) -> bool:
    return is_value(row.cells[0]) and not _DATE.match(str(row.cells[0]))


def _entries(rows: Sequence[Row]) -> Iterator[tuple[int, str, list[str]]]:
    """Each setting's line, first cell and further cells. A line may hold several."""
    for row in rows:
        cells = [part for cell in row.cells for part in _NEXT_SETTING.split(str(cell)[:200])]
        starts = [at for at, cell in enumerate(cells) if at == 0 or re.search("[:=]", cell)]
        for start, end in pairwise([*starts, len(cells)]):
            yield row.line, cells[start], cells[start + 1 : end]


def _seconds(rate: TitleEntry) -> float | None:
    in_name = re.search(r"[\[(](.*)[\])]|(per sec\w*)", rate.name)
    try:
        written, spelling = split_quantity(" ".join(rate.values))
        number = parse_number(written)
    except InputError:
        return None
    spelling = bare_unit(spelling or (in_name[1] or in_name[2] if in_name else "")).lower()
    if number <= 0:
        return None
    if hertz := _PER_SECOND.fullmatch(spelling):
        return 1 / number / (1000 if hertz[1] else 1)
    if base_of(spelling) == "s":
        return number * parse_unit(spelling, "s").factor
    # A bare 20 may be hertz or milliseconds, but a bare 0.05 can only be seconds.
    return number if not spelling and number < 1 else None
