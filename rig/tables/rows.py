"""The filled rows of a CSV or XLSX file, with their line numbers, within stated limits."""

import csv
import re
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path

from rig.errors import InputError
from rig.setup.text_file import decode, read_bytes
from rig.tables.aligned import space_splitter
from rig.tables.cells import Row
from rig.tables.limits import LONGEST_LINE, MOST_BYTES, MOST_CELLS, MOST_COLUMNS, MOST_LINES, beyond
from rig.tables.workbook import sheet_rows

_OLD_OR_LOCKED_WORKBOOK = b"\xd0\xcf\x11\xe0"
_SEPARATOR_LINE = re.compile(r'\s*"?sep=(.)"?[;,\t ]*\n', re.IGNORECASE)
_NAME_THE_ENCODING = "Save it as UTF-8, or give its --encoding, such as shift-jis, gbk or cp1251."
_WORD = re.compile(r"\s*[^\W\d]")


def read_rows(path: Path, sheet: str | None = None, encoding: str | None = None) -> list[Row]:
    content = read_bytes(path, MOST_BYTES)
    if content.startswith(_OLD_OR_LOCKED_WORKBOOK):
        raise InputError(f"{path}: is an old or password-protected workbook. Save it as XLSX.")
    if not content.startswith(b"PK\x03\x04"):
        return _text_rows(path, decode(content, str(path), encoding, _NAME_THE_ENCODING))
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles, which do not matter here
            return _filled(path, sheet_rows(path, content, sheet))
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise
        raise InputError(f"{path}: is not a readable workbook. Save it as XLSX or CSV.") from error


def _filled(path: Path, rows: Iterable[Row]) -> list[Row]:
    filled, widest = [], 0
    for row in rows:
        count = len(row.cells)
        while count and row.cells[count - 1] == "":
            count -= 1
        if row.line > MOST_LINES:
            raise beyond(path, f"{MOST_LINES:,} lines")
        if count > MOST_COLUMNS:
            raise beyond(f"{path}, line {row.line}", f"{MOST_COLUMNS} columns")
        if count:
            filled.append(row if count == len(row.cells) else row._replace(cells=row.cells[:count]))
            widest = max(widest, count)
        if widest * len(filled) > MOST_CELLS:
            raise beyond(path, f"{MOST_CELLS:,} cells")
    return filled


def _text_rows(path: Path, text: str) -> list[Row]:
    if text.count("\n") > MOST_LINES:
        raise beyond(path, f"{MOST_LINES:,} lines")
    declared = _SEPARATOR_LINE.match(text[:100])
    if declared:
        text = "\n" * declared[0].count("\n") + text[declared.end() :]
    lines = text.split("\n")
    for number, line in enumerate(lines, 1):
        if len(line) > LONGEST_LINE:
            raise beyond(f"{path}, line {number}", f"{LONGEST_LINE:,} characters")
    sample = list(islice((line for line in lines if line.strip(" \t;,|")), 100))
    separator = declared[1] if declared and declared[1] != '"' else _separator(sample)
    if not declared and separator in ",;" and (split := space_splitter(sample)):
        rows = _filled(
            path, (Row(n, (*split(line),), spaced=True) for n, line in enumerate(lines, 1))
        )
    else:
        rows = _filled(path, _separated(path, lines, separator))
    if rows and rows[-1].line == len(lines):
        rows[-1] = rows[-1]._replace(unended=True)
    return rows


def _separated(path: Path, lines: list[str], separator: str) -> Iterator[Row]:
    reader = csv.reader((line + "\n" for line in lines), delimiter=separator, skipinitialspace=True)
    first = 1
    try:
        for cells in reader:
            # An open quote would silently swallow the rest of the file.
            if reader.line_num == len(lines) > first and cells[-1].endswith("\n"):
                raise csv.Error
            yield Row(first, tuple(map(str.strip, cells)), exact=separator != ",")
            first = reader.line_num + 1
    except csv.Error:
        raise InputError(f'{path}, line {first}: a quote (") is never closed. Close it.') from None


def _separator(sample: list[str]) -> str:
    """The mark that splits most lines alike. Commas come last, since they also mark decimals."""
    unquoted = [re.sub(r'(?<![^,;|\t ])"[^"]*"', "x", line) for line in sample]
    commas = {line.count(",") for line in unquoted}
    has_even_commas = len(commas) == 1 and min(commas) > 1
    for mark in ";\t|,":
        if has_even_commas and mark not in unquoted[0]:
            continue  # it is only text in some cells, as in our own exports
        split = [line for line in unquoted if mark in (line.strip() if mark == "\t" else line)]
        if not split or 2 * len(split) < len(sample):
            continue
        usual = Counter(line.count(mark) for line in split).most_common(1)[0][0]
        # One column of decimal commas has no header with a comma.
        if mark != "," or any(_is_heading(line, usual) for line in split):
            return mark
    return ";"


def _is_heading(line: str, commas: int) -> bool:
    cells = line.split(",")
    points = all("." in cell for cell in cells)  # 0.5,1.2 cannot be one number
    return any(_WORD.match(cell.lstrip("#")) for cell in cells) or commas > 1 or points
