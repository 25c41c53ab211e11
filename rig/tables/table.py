"""The one reader for users' tables: traces, control-chart data, gauge studies, old sheets.

    table = read_table(path)
    table.column("radial", "radial run-out").quantities("mm")
    table.column("serial").texts()

A command that reads a table offers `--decimal`, `--sheet` and `--encoding`, and `--date-order`
if it reads dates, because messages name these options. It shows the table's `notes`. A file that a
bench file names is read by `read_tables`, with the same rules.
"""

import re
from collections.abc import Collection
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise
from pathlib import Path

from rig.errors import InputError, suggest
from rig.setup.units import DecimalMark
from rig.tables.cells import Row, is_value
from rig.tables.column import Column, Source, base_of, same_unit
from rig.tables.dates import DateOrder
from rig.tables.headings import bare_unit, header_index, heading, key, name_and_unit
from rig.tables.margins import footer_start, has_side_note, interruptions, limit_rows, listed
from rig.tables.merged import unmerged, with_one_header_row, with_spread_headings
from rig.tables.rows import read_rows
from rig.tables.sections import other_headers, title_length
from rig.tables.side_table import empty_columns, left_of, note_on_a_side_table, side_table_start
from rig.tables.stated_units import as_units, with_row_units
from rig.tables.title import Title, read_title, setting_lines

CHARACTERISTIC = ("characteristic", "characteristics", "feature", "dimension", "merkmal")
_SET_THE_DECIMAL_MARK = 'Set decimal = "comma" or "point" in the bench file'
_NAMES_A_CHARACTERISTIC = re.compile(rf"(?:{'|'.join(CHARACTERISTIC)}) ?[:=](.+)", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Table:
    path: Path
    columns: tuple[Column, ...]
    lines: tuple[int, ...]  # where each row stands in the file
    title: Title
    notes: tuple[str, ...]  # what was left out
    headed: bool  # else its columns are named 1, 2 and so on
    header_line: int
    bad_rows: tuple[tuple[Row, str], ...]  # those that do not fit the header, each with the reason

    def find(self, *names: str) -> Column | None:
        """The column with the first of `names` that occurs, whatever its case and spacing."""
        for name in names:
            found = [column for column in self.columns if key(column.header) == key(name)]
            found = found or [column for column in self.columns if key(column.name) == key(name)]
            if len(found) > 1:
                raise InputError(f"{self.path}: has {len(found)} columns {name!r}. Rename one.")
            if found:
                return found[0]
        return None

    def of_characteristic(self, wanted: str | None) -> "Table":
        """Only the rows of one, where several stand below each other. It may be COLUMN=NAME."""
        heading, _, name = (wanted or "").rpartition("=")
        column = self.column(heading) if heading else self.find(*CHARACTERISTIC)
        texts = column.texts() if column else []
        names = {key(text): text for text in texts if text}
        if wanted is None and len(names) < 2:
            return self
        if column is None:
            raise InputError(
                f"--characteristic: name its column in {self.path} too, as COLUMN=NAME."
            )
        if key(name) not in names:
            raise InputError(
                f"{self.path}: column {column.header[:40]!r} names these characteristics: "
                f"{', '.join(text[:40] for text in list(names.values())[:20])}. "
                "Choose one with --characteristic."
            )
        # A name may stand on its first row alone.
        above = accumulate(texts, or_above)
        rows = [
            r for r, text in zip(column.source.rows, above, strict=True) if key(text) == key(name)
        ]
        source = replace(column.source, rows=rows)
        columns = tuple(replace(one, source=source) for one in self.columns)
        return replace(self, columns=columns, lines=tuple(row.line for row in rows))

    def column(self, *names: str) -> Column:
        if found := self.find(*names):
            return found
        known = [column.name[:40] for column in self.columns if column.name]
        raise InputError(f"{self.path}: has no column {names[0]!r}. {suggest(names[0], known)}")


@dataclass(frozen=True)
class _Options:
    decimal: DecimalMark | None
    date_order: DateOrder | None
    needs_header: bool
    named: Collection[str] | None


def read_table(
    path: Path,
    *,
    decimal: DecimalMark | None = None,
    date_order: DateOrder | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    needs_header: bool = True,
    named: Collection[str] | None = None,
) -> Table:
    """Read CSV with any usual separator, or XLSX (the first sheet with data, unless one is named).

    `named` are the headings that the caller looks for. They tell the table from one at its side.
    """
    options = _Options(decimal, date_order, needs_header, named)
    table, *others = _tables(path, read_rows(path, sheet, encoding), options)
    if others:
        raise InputError(
            f"{path}, line {others[0].header_line}: a header with other columns starts here. "
            "Put each part of the table into a file of its own."
        )
    if table.bad_rows:
        raise InputError(table.bad_rows[0][1])
    if not table.lines:
        raise InputError(f"{path}: has no rows below its header. Check that it is the right file.")
    return table


def read_tables(
    path: Path,
    *,
    decimal: DecimalMark | None = None,
    encoding: str | None = None,
    named: Collection[str] = (),
) -> list[Table]:
    """Read a file in which each row stands for itself, with a table for each different header.

    A table may have no rows, and the caller decides what its `bad_rows` mean.
    """
    return _tables(path, read_rows(path, None, encoding), _Options(decimal, None, True, named))


def with_keys_for_options(error: InputError, encoding_key: str) -> InputError:
    """Word a message for a table that a bench file names, where no option can be given."""
    message = str(error)
    cures = {
        "Give --decimal comma or --decimal point": _SET_THE_DECIMAL_MARK,
        "give its --encoding": f"set {encoding_key} in the bench file",
        "Give another --encoding": f"Correct {encoding_key} in the bench file",
    }
    for option, cure in cures.items():
        if option in message:
            return InputError(message.replace(option, cure))
    return error


def _tables(path: Path, rows: list[Row], options: _Options) -> list[Table]:
    if not rows:
        raise InputError(f"{path}: is empty. Check that it is the right file.")
    rows = with_one_header_row(rows)
    at, headed = _find_header(path, rows, options.named or ())
    if not headed and (options.needs_header or _may_be_decimal_commas(rows[at:])):
        raise no_header(path, rows[at].line)
    top, whole = rows[: at + headed], rows[at:]
    edge = side_table_start(whole[0], whole[1:], options.named if headed else None)
    beside = note_on_a_side_table(whole, edge)
    first, *body = (row for row in left_of(whole, edge) if row.cells or row.line == whole[0].line)
    if not headed:
        return [_table(path, top, None, [first, *body], beside, options)]
    own = [first, *body]
    starts = [0, *(index + 1 for index in other_headers(first, body))]
    tables = []
    for start, end in pairwise([*starts, len(own)]):
        body = own[start + 1 : end]
        count = len(body) - (title_length(body) if end < len(own) else 0)
        tables.append(_table(path, top, own[start], body[:count], beside, options))
        if read_title(path, body[count:]).units:  # else the earlier title still holds
            top = [*body[count:], own[end]]
        beside = ()
    return tables


def _find_header(path: Path, rows: list[Row], named: Collection[str]) -> tuple[int, bool]:
    """A table at the side must not hide the header, so the left part is tried first."""
    settings = setting_lines(path, rows)
    for gap in empty_columns(rows):
        left = left_of(rows[:100], gap)
        is_scattered = 2 * sum(len(row.cells) > gap for row in rows) <= len(rows)
        at, headed = header_index(left, settings, named)
        has_values = any(is_value(cell) for row in left for cell in row.cells)
        if left[at].cells and (is_scattered or (headed and has_values)):
            return at, headed
    return header_index(rows[:100], settings, named)


def _table(
    path: Path,
    top: list[Row],
    header: Row | None,
    body: list[Row],
    notes: tuple[str, ...],
    options: _Options,
) -> Table:
    """Make one table. `top` holds its title, and the header too if there is one."""
    first = header or body[0]
    first = with_spread_headings(first, body) if header and first.merged else first
    headers = [heading(c) if header else str(n) for n, c in enumerate(first.cells, 1)]
    captions = interruptions(first, body) if header else []
    skipped = {row.line for row in captions}
    body = [row for row in body if row.line not in skipped]
    body, bad_rows, margins = _without_margins(path, first, body)
    notes += margins
    if skipped:
        notes += (f"Captions and repeated headers are left out: {listed(sorted(skipped))}.",)
    names = [name_and_unit(one) for one in headers]
    while body:
        if units := as_units(body[0]):
            names = _with_units(path, names, unmerged(units, units.line, headers))
            del body[0]
        elif limits := limit_rows(body) if header else []:
            notes += (f"The rows of limits are left out: {listed([r.line for r in limits])}.",)
            del body[: len(limits)]
        else:
            break
    body = [unmerged(row, body[0].line, headers) if row.merged else row for row in body]
    source = Source(path, body, options.decimal, options.date_order)
    columns = with_row_units([Column(one, *names[i], i, source) for i, one in enumerate(headers)])
    _refuse_a_change(path, top[: -1 if header else None], captions, [unit for _, unit in names])
    title = _hand_out_units(read_title(path, top), columns)
    if unnamed := [str(c.index + 1) for c in columns if not c.header and any(c.texts())]:
        notes += (f"These columns have no heading: {', '.join(unnamed)}.",)
    lines = tuple(row.line for row in body)
    return Table(path, tuple(columns), lines, title, notes, bool(header), first.line, bad_rows)


def _refuse_a_change(path: Path, top: list[Row], captions: list[Row], units: list[str]) -> None:
    """A caption that is left out must not say that the rows below it mean something else."""
    title, later = read_title(path, top), read_title(path, captions)
    known = [*units, *(spelling for setting in title.units for spelling in setting.values)]
    lines = [
        setting.line
        for setting in later.units
        if not all(any(same_unit(new, old) for old in known) for new in setting.values if new)
    ]
    lines += [s.line for s in later.rates if any(s.values != old.values for old in title.rates)]
    named = [
        (row.line, key(found[1]))
        for row in (*top, *captions)
        if (found := _NAMES_A_CHARACTERISTIC.fullmatch(" ".join(map(str, row.cells))))
    ]
    lines += [line for line, name in named if name != named[0][1]]
    if lines:
        raise InputError(
            f"{path}, line {min(lines)}: the unit, the rate or the characteristic changes here. "
            "Put each part of the table into a file of its own."
        )


def or_above(above: str, label: str) -> str:
    return label or above


def no_header(path: Path, line: int, other_cure: str = "") -> InputError:
    return InputError(
        f"{path}, line {line}: there is no header. "
        f"Add a line that names each column, with its unit in brackets{other_cure}."
    )


def _may_be_decimal_commas(rows: list[Row]) -> bool:
    """With no header to count the columns by, 12,5 may be one number or two."""
    cells = (cell for row in rows for cell in row.cells)
    return len(rows[0].cells) > 1 and all(str(cell).lstrip("+-").isdecimal() for cell in cells)


def _without_margins(
    path: Path, first: Row, rows: list[Row]
) -> tuple[list[Row], tuple[tuple[Row, str], ...], tuple[str, ...]]:
    """Give the table's own rows, those that do not fit its header, and notes on the rest."""
    width = len(first.cells)
    beside = {r.line for r in rows if not any(cell != "" for cell in r.cells[:width])}
    body = [row for row in rows if row.line not in beside]
    bad = {}
    end = footer_start(body)
    body, footer = body[:end], body[end:]
    usual = next((row for row in reversed(body) if len(row.cells) == width), None)
    for at, row in enumerate(body):
        count = len(row.cells)
        if count == width or (count < width and not row.spaced):
            continue
        if row.spaced or not has_side_note(row, width, usual):
            cure = (
                "Fill every cell, or separate the columns with semicolons."
                if row.spaced
                else "Name every column."
                if row.exact
                else "Name every column, and separate them with semicolons if numbers have "
                "decimal commas."
            )
            misfit = (
                f"{path}, line {row.line}: has {count} cells, but line {first.line} has {width}."
            )
            bad[row.line] = row, f"{misfit} {cure}"
            continue
        beside.add(row.line)
        body[at] = row._replace(cells=row.cells[:width])
    notes = [f"Notes beside the table are left out: {listed(sorted(beside))}."] if beside else []
    if footer:
        words = " ".join(map(str, footer[0].cells)).strip()[:40]
        notes.append(f"The footer {words!r} is left out: {listed([r.line for r in footer])}.")
    return [row for row in body if row.line not in bad], tuple(bad.values()), tuple(notes)


def _with_units(path: Path, names: list[tuple[str, str]], row: Row) -> list[tuple[str, str]]:
    names = list(names)
    for index, spelling in enumerate(map(bare_unit, row.cells[: len(names)])):
        name, unit = names[index]
        if spelling and base_of(unit) and not same_unit(unit, spelling):
            raise InputError(
                f"{path}, line {row.line}: gives {spelling} for {name[:40]!r}, but its heading "
                f"says {unit}. Correct one."
            )
        names[index] = name, spelling or unit
    return names


def _hand_out_units(title: Title, columns: list[Column]) -> Title:
    """Gives columns the units that the title has for them, by name or in their order."""
    left = []
    for setting in title.units:
        named = [c for c in columns if setting.name and key(c.name) == key(setting.name)]
        takers = named or (columns if not setting.name and len(columns) > 1 else [])
        if not takers or len(takers) != len(setting.values) or not (named or _unnamed(columns)):
            left.append(setting)
            continue
        for column, spelling in zip(takers, setting.values, strict=True):
            columns[column.index] = replace(column, unit=column.unit or spelling)
    return replace(title, units=tuple(left))


def _unnamed(columns: list[Column]) -> bool:
    return all(column.header.isdecimal() for column in columns)
