"""One value from a measuring machine's file, which has a row for each part or for each feature."""

import re
from pathlib import Path
from typing import NamedTuple

from rig.errors import InputError, suggest
from rig.setup.bench import ResultsFile
from rig.setup.units import DecimalMark
from rig.tables.column import Column, base_of, same_unit
from rig.tables.cut_off import may_be_cut_off
from rig.tables.headings import key
from rig.tables.latest import Place, latest
from rig.tables.stated_units import unit_at
from rig.tables.table import CHARACTERISTIC, Table, read_tables, with_keys_for_options
from rig_drivers.units import find_unit
from rig_text import phrase, sentences

_MARKS: dict[str | None, DecimalMark] = {"comma": ",", "point": "."}
_FEATURE = (*CHARACTERISTIC, "feature name", "element", "name", "label", "bezeichnung", "id")
_ACTUAL = (
    "actual", "actual value", "measured", "measured value", "meas", "measurement", "istwert",
    "ist", "istmaß", "messwert", "value", "wert",
)  # fmt: skip
_NOMINAL = ("nominal", "nominal value", "nom", "sollwert", "soll", "sollmaß", "nennmaß")


class _Rows(NamedTuple):
    """The rows of one table that may hold the value, and the columns that say so."""

    rows: list[int]
    values: Column
    labels: list[Column]


def look_up(results: ResultsFile, number: str, name: str, unit: str) -> float:
    """Give the latest value of that name for the part with that number, in `unit`."""
    try:
        return _look_up(results, number, name, unit)
    except InputError as error:
        raise with_keys_for_options(error, "encoding") from None


def _look_up(results: ResultsFile, number: str, name: str, unit: str) -> float:
    path = Path(results.file)
    tables = read_tables(
        path,
        decimal=_MARKS.get(results.decimal),
        encoding=results.encoding,
        named=[results.key or name],
    )
    for misfit, problem in (bad for table in tables for bad in table.bad_rows):
        if number.casefold() in (str(cell).casefold() for cell in misfit.cells):
            raise InputError(problem)
    found = _in_each_table(tables, results, number, name)
    places = [(at, row) for at, one in found.items() for row in one.rows]
    at, row = _only_or_latest(tables, found, places, number)
    _, values, labels = found[at]
    if may_be_cut_off(tables[at], row, [values, *labels]):
        raise InputError(
            phrase(
                "{file}, line {line}: the row for {number} may be only half written.",
                file=path.name,
                line=tables[at].lines[row],
                number=number,
            )
        )
    return _in_unit(tables[at], values, row, unit)


def _in_each_table(
    tables: list[Table], results: ResultsFile, number: str, name: str
) -> dict[int, _Rows]:
    """A table that lacks a column may be another program's, so it is no error by itself."""
    found = {}
    errors: list[InputError] = []
    keyed = [table for table in tables if not results.key or table.find(results.key)]
    for at, table in enumerate(tables):
        if keyed and table not in keyed and not _holds(table, number):
            continue
        numbers = table.column(results.key) if results.key else _first_column(table)
        rows = [r for r, text in enumerate(numbers.texts()) if text.casefold() == number.casefold()]
        if not rows:
            continue
        if results.value_column or not table.find(name):
            if not (features := _column_of_features(table, numbers, name)):
                errors.append(_no_such_value(table, numbers, name))
                continue
            one = _of_a_feature(table, _Rows(rows, features, [numbers]), name, results)
        else:
            one = _Rows(rows, table.column(name), [numbers])
            _refuse_a_column_of_many_features(table, one, name)
        if one.rows:
            found[at] = one
        else:
            message = phrase(
                "{file} has no {name} for {number}.", file=table.path.name, name=name, number=number
            )
            errors.append(InputError(message))
    if found:
        return found
    missing = phrase("{file} has no row for {number}.", file=tables[0].path.name, number=number)
    raise errors[-1] if errors else InputError(missing)


def _holds(table: Table, number: str) -> bool:
    return any(text.casefold() == number.casefold() for c in table.columns for text in c.texts())


def _first_column(table: Table) -> Column:
    return next((one for one in table.columns if one.header or any(one.texts())), table.columns[0])


def _column_of_features(table: Table, numbers: Column, name: str) -> Column | None:
    """A column with a usual heading comes first, since another may name a feature's datum."""
    others = [column for column in table.columns if column.index != numbers.index]
    usual = _headed(table, _FEATURE, numbers)
    return next((c for c in (*usual, *others) if key(name) in map(key, c.texts())), None)


def _headed(table: Table, names: tuple[str, ...], numbers: Column) -> list[Column]:
    others = [column for column in table.columns if column.index != numbers.index]
    return [column for name in names for column in others if key(column.name) == key(name)]


def _of_a_feature(table: Table, part: _Rows, name: str, results: ResultsFile) -> _Rows:
    of_the_part, features, labels = part
    texts = features.texts()
    rows = [row for row in of_the_part if key(texts[row]) == key(name)]
    values = table.column(results.value_column) if results.value_column else table.find(*_ACTUAL)
    if values is None:
        raise InputError(
            phrase(
                "{file} has a row for each feature. "
                "Name the column of the measured values with value_column in the bench file.",
                file=table.path.name,
            )
        )
    kinds = _headed(table, (*_NOMINAL, "type", "axis", "achse"), labels[0])
    if any(len({column.texts()[row] for row in rows}) > 1 for column in kinds):
        raise InputError(
            phrase(
                "{file} has different features with the name {name}. Give each its own name.",
                file=table.path.name,
                name=name,
            )
        )
    return _Rows(rows, values, [*labels, features])


def _features(table: Table, numbers: Column) -> list[str]:
    """Give the features' names, if the table seems to have a row for each."""
    for column in _headed(table, _FEATURE, numbers):
        names = list(dict.fromkeys(text[:40] for text in column.texts() if text))
        if not all(map(str.isdecimal, names)):
            return names
    return []


def _no_such_value(table: Table, numbers: Column, name: str) -> InputError:
    features = _features(table, numbers) if _headed(table, _ACTUAL, numbers) else []
    known = features or [column.name[:40] for column in table.columns if column.name]
    lacks = phrase("{file} has no value {name}.", file=table.path.name, name=repr(name))
    return InputError(sentences(lacks, suggest(name, known[:40])))


def _refuse_a_column_of_many_features(table: Table, part: _Rows, name: str) -> None:
    """The rows of different features must not pass for one value that was measured again."""
    rows, values, [numbers] = part
    is_of_any_feature = values in _headed(table, _ACTUAL, numbers)
    has_features = is_of_any_feature or _headed(table, _NOMINAL, numbers)
    for column in _headed(
        table, (*_FEATURE, *_NOMINAL) if has_features else CHARACTERISTIC, numbers
    ):
        texts = {column.texts()[row] for row in rows}
        is_a_counter = key(column.name) == "id" and all(map(str.isdecimal, texts))
        if key(column.name) in CHARACTERISTIC and is_of_any_feature:
            texts = set(column.texts()) - {""}  # this part may have only another feature so far
        if len(texts) > 1 and not is_a_counter:
            raise InputError(
                phrase(
                    "{file} has a row for each feature, so {name} is not one value. "
                    "In the part file, give the value the name of its feature.",
                    file=table.path.name,
                    name=repr(name),
                )
            )


def _only_or_latest(
    tables: list[Table], found: dict[int, _Rows], places: list[Place], number: str
) -> Place:
    if place := places[0] if len(places) == 1 else latest(tables, places):
        return place
    if len({(at, found[at].values.texts()[row]) for at, row in places}) == 1:
        return places[-1]
    raise InputError(
        phrase(
            "{file} has several rows for {number}, and it is not clear which is the latest.",
            file=tables[0].path.name,
            number=number,
        )
    )


def _in_unit(table: Table, values: Column, row: int, unit: str) -> float:
    """Only a file that states no unit at all is taken to be in the step's."""
    cell = values.only(row)
    wanted = find_unit(unit)
    stated = unit_at(table.title, values, row, wanted.base if wanted else None)
    if wanted:
        return cell.quantities(wanted.base, stated or unit)[0] / wanted.factor
    stated = cell.written_unit() or stated
    is_the_same = same_unit(stated, unit) if base_of(unit) else _bare(stated) == _bare(unit)
    if stated and unit and not is_the_same:
        raise InputError(
            phrase(
                "{file} gives the value in {stated}, not in {unit}.",
                file=table.path.name,
                stated=stated[:40],
                unit=unit,
            )
        )
    return cell.numbers()[0]


def _bare(spelling: str) -> str:
    return re.sub(r"\s", "", spelling).casefold()
