"""The list of work orders that an ERP system writes, as CSV or XLSX."""

import re
from pathlib import Path
from typing import NamedTuple

from rig.errors import InputError
from rig.setup.bench import OrderColumns
from rig.setup.fields import clean_text
from rig.tables.column import Column
from rig.tables.table import Table, read_tables, with_keys_for_options
from rig_text import phrase


def _numbered(*names: str) -> tuple[str, ...]:
    """A column of numbers comes before one that may hold a description."""
    endings = (" no", " number", " nr", " nummer", " #", " code", " id", "")
    return tuple(name + ending for name in names for ending in endings)


# The first that a list has is used. In SAP, "Item" is a position and "Sales Order" no work order.
_HEADINGS = {
    "order": (
        "order", "work order", "order no", "order number", "auftrag",
        *_numbered("work order", "production order", "prod order", "manufacturing order"),
        *_numbered("fertigungsauftrag", "fertigungsauftrags", "produktionsauftrag", "fa"),
        *_numbered("order", "auftrags", "auftrag", "wo", "job"), "reference", "referenz",
    ),
    "part": (
        "part", *_numbered("part", "material"), "teil", "artikel",
        *_numbered("teile", "artikel", "item", "product", "produkt"), "sachnummer", "art nr",
    ),
    "quantity": (
        "quantity", "qty", "menge", "stückzahl", "order quantity", "order qty", "target quantity",
        "target qty", "total order quantity", "quantity to produce", "planned quantity",
        "auftragsmenge", "sollmenge", "gesamtmenge", "fertigungsmenge", "zu produzierende menge",
        "anzahl",
    ),
    "lot": (
        "lot", "lot no", "lot number", "batch", "charge",
        *_numbered("lot", "batch", "chargen", "los"), "lot/serial number",
    ),
    "customer": ("customer", "kunde", "customer name", "kundenname", "name of customer"),
}  # fmt: skip
_NEEDED = ("order", "part", "quantity")
# Three zeros may be decimals or thousands.
_COUNT = re.compile(
    r"([0-9]{1,9})(?:([.,])(0+))?\s*(?:pcs?|pce|pieces?|units?|ea|st|stk|stück)?\.?", re.IGNORECASE
)
_BETWEEN_THOUSANDS = re.compile(r"(?<=[0-9])[\s'](?=[0-9]{3}\b)")
_CODE_AND_NAME = re.compile(r"\[([^\]]+)\] .+")  # as Odoo shows a product


class OrderLine(NamedTuple):
    order: str
    part: str
    quantity: int
    lot: str | None  # empty if the list gives none, and None if it has no such column
    customer: str | None


class BadLine(NamedTuple):
    order: str  # as far as it can be told
    problem: str


class Orders(NamedTuple):
    lines: list[OrderLine]  # an order with several parts has a line for each
    bad_lines: list[BadLine]
    used: dict[str, str]  # the heading of each column that was read, by its meaning
    unused: list[str]
    notes: list[str]  # what else was left out


def read_orders(
    path: Path, columns: OrderColumns | None = None, encoding: str | None = None
) -> Orders:
    """A line that cannot be used is left out, and named among the bad lines."""
    own = columns.model_dump(exclude_none=True) if columns else {}
    named = [*own.values(), *(name for role in _NEEDED for name in _HEADINGS[role])]
    try:
        tables = read_tables(path, encoding=encoding, named=named)
    except InputError as error:
        raise with_keys_for_options(error, "order_encoding") from None
    found: dict[tuple[str, str], OrderLine] = {}
    orders = Orders([], [], {}, [], [])
    for table in tables:
        try:
            used = _columns(table, own)
        except InputError as error:
            if table is tables[0]:
                raise
            orders.bad_lines.append(BadLine("", _at(table, table.header_line, error)))
            continue
        orders.bad_lines.extend(_read_lines(table, used, found))
        orders.used.update({role: column.header for role, column in used.items()})
        orders.unused.extend(c.header for c in table.columns if c.header and c not in used.values())
        orders.notes.extend(table.notes)
    return orders._replace(lines=list(found.values()))


def _columns(table: Table, own: dict[str, str]) -> dict[str, Column]:
    used = {role: table.column(heading) for role, heading in own.items() if heading}
    for role, headings in _HEADINGS.items():
        column = None if role in own else table.find(*headings)
        if column and column not in used.values():
            used[role] = column
        if role in _NEEDED and role not in used:
            raise InputError(
                phrase(
                    "{path}: has no column for {name}. Name it in the bench file, as in {example}. "
                    "The headings are: {headings}.",
                    path=str(table.path),
                    name=repr(role),
                    example=f'order_columns = {{ {role} = "..." }}',
                    headings=", ".join(one.header[:40] for one in table.columns if one.header),
                )
            )
    return {role: used[role] for role in _HEADINGS if role in used}


def _read_lines(
    table: Table, used: dict[str, Column], found: dict[tuple[str, str], OrderLine]
) -> list[BadLine]:
    """Add the good lines to `found`, by order and part, and return the others."""
    at = used["order"].index
    bad = [BadLine("".join(map(str, row.cells[at : at + 1])), why) for row, why in table.bad_rows]
    texts = {role: column.texts() for role, column in used.items()}
    mark = used["quantity"].shown_decimal_mark()
    for row, line in enumerate(table.lines):
        cells = {role: column[row] for role, column in texts.items()}
        try:
            one = _order_line(cells, mark)
            if found.setdefault((one.order.casefold(), one.part.casefold()), one) is not one:
                raise InputError(
                    phrase(
                        "has {part} of order {order} again. Make it one line.",
                        part=one.part,
                        order=one.order,
                    )
                )
        except InputError as error:
            bad.append(BadLine(cells["order"], _at(table, line, error)))
    return bad


def _order_line(cells: dict[str, str], decimal_mark: str | None) -> OrderLine:
    order, part, quantity = (cells[role] for role in _NEEDED)
    if not (order and part):
        raise InputError(phrase("has no order or no part. Fill both in."))
    count = _COUNT.fullmatch(_BETWEEN_THOUSANDS.sub("", quantity))
    if not count or (count[3] == "000" and count[2] != decimal_mark):
        raise InputError(
            phrase(
                "the quantity {text} is not clear. Write a whole number, with no point or comma.",
                text=repr(quantity[:40]),
            )
        )
    if coded := _CODE_AND_NAME.fullmatch(part):
        part = coded[1]
    lot, customer = (text and clean_text(text) for text in map(cells.get, ("lot", "customer")))
    return OrderLine(clean_text(order), clean_text(part), int(count[1]), lot, customer or None)


def _at(table: Table, line: int, error: InputError) -> str:
    return phrase(
        "{path}, line {line}: {problem}", path=str(table.path), line=line, problem=str(error)
    )
