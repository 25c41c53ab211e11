"""Finds a second table that stands beyond an empty column, to the right of the first."""

from collections.abc import Collection, Sequence
from itertools import pairwise, zip_longest

from rig.tables.cells import Row, is_value
from rig.tables.headings import heading, key, name_and_unit
from rig.tables.margins import footer_start, listed
from rig.tables.title import UNIT


def empty_columns(rows: Sequence[Row]) -> list[int]:
    """Give the first column of each gap between the columns that hold something."""
    used = {index for row in rows for index, cell in enumerate(row.cells) if cell != ""}
    used |= {cover.column for cover in rows[0].merged if cover.line == rows[0].line}
    return [one + 1 for one, other in pairwise(sorted(used)) if other > one + 1]


def left_of(rows: Sequence[Row], edge: int | None) -> list[Row]:
    """Cut the rows off at a column. A row with nothing on the left stays, with no cells."""
    return [row if edge is None else _cut(row, edge) for row in rows]


def note_on_a_side_table(rows: Sequence[Row], edge: int | None) -> tuple[str, ...]:
    """Say what is left out beyond the edge. `rows` begin with the header."""
    if edge is None or not (lines := [row.line for row in rows[1:] if len(row.cells) > edge]):
        return ()
    if headings := [repr(heading(cell)[:40]) for cell in rows[0].cells[edge:] if cell != ""]:
        return (f"The table beyond the empty column is left out: {', '.join(headings[:10])}.",)
    return (f"Notes beside the table are left out: {listed(lines)}.",)


def side_table_start(header: Row, body: Sequence[Row], named: Collection[str] | None) -> int | None:
    """Give the empty column beyond which nothing belongs to the table's rows.

    An empty column may also be mere spacing, or stand between two runs. So what is beyond it
    stays if it ends with the table, or if only it has one of the `named` headings. If `named` is
    None, any run of readings stays.
    """
    rows = [header, *body]
    gaps = empty_columns(rows)
    for gap, end in zip_longest(gaps, gaps[1:]):
        if not _belongs(left_of(rows, end), gap, named):
            return gap
    return None


def _belongs(rows: list[Row], gap: int, named: Collection[str] | None) -> bool:
    header, *body = rows
    headed = {at for at, cell in enumerate(header.cells) if at > gap and cell != ""}
    own = [row for row in left_of(body, gap) if row.cells]
    lines = [row.line for row in body if any(row.cells[at] != "" for at in _in(row, headed))]
    if not (own and lines):
        return bool(lines)
    ours, theirs = _names(header, range(gap)), _names(header, headed)
    wanted = {key(name) for name in named or ()}
    beyond = [row for row in body if len(row.cells) > gap]
    unnamed = sum(any(at not in headed for at in _filled_beyond(row, gap)) for row in beyond)
    if 2 * unnamed > len(beyond):
        return False
    if wanted & (theirs - ours):
        return True
    if lines[-1] in [row.line for row in own[footer_start(own) - 1 :]]:
        repeated = {name for name in theirs & ours if not UNIT.fullmatch(name)}
        # Runs side by side may each have their own column of times.
        return not repeated or (named is None and not theirs <= ours)
    values = sum(is_value(row.cells[_filled_beyond(row, gap)[0]]) for row in beyond)
    is_a_run = not unnamed and 2 * values > len(beyond)
    if named is None:
        return is_a_run
    # What stands on the left may be only the settings of a longer table on the right.
    return is_a_run and lines[-1] > own[-1].line and not wanted & ours


def _filled_beyond(row: Row, gap: int) -> list[int]:
    return [at for at, cell in enumerate(row.cells) if at > gap and cell != ""]


def _in(row: Row, columns: Collection[int]) -> list[int]:
    return [at for at in columns if at < len(row.cells)]


def _names(header: Row, columns: Collection[int]) -> set[str]:
    headings = [heading(header.cells[at]) for at in _in(header, columns)]
    words = [one for one in headings if one and not is_value(one)]
    return {key(name) for one in words for name in (one, name_and_unit(one)[0])}


def _cut(row: Row, edge: int) -> Row:
    if len(row.cells) <= edge and not row.merged:
        return row
    cells = list(row.cells[:edge])
    while cells and cells[-1] == "":
        cells.pop()
    merged = tuple(cover for cover in row.merged if cover.column < edge)
    # The row goes on beyond the edge, so no cell that stays was cut off by the file's end.
    return row._replace(cells=tuple(cells), merged=merged, unended=False)
