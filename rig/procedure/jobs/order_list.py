"""The shop's list of work orders, as a file that may change while the bench runs."""

import re
from pathlib import Path
from typing import TYPE_CHECKING

from rig.errors import InputError
from rig.setup.bench import Bench
from rig_text import phrase

if TYPE_CHECKING:
    from rig.tables.order_list import BadLine, OrderLine


def _without_zeros(order: str) -> str:
    """Some programs also write a whole number as 4711.0."""
    return re.sub(r"(?<![0-9])0+(?=[0-9])", "", order.casefold().removesuffix(".0"))


class OrderList:
    """The file is read again when it has changed. While it is bad, the last good list stays."""

    def __init__(self, bench: Bench) -> None:
        self._bench = bench
        self._path = bench.orders
        self._stamp = object()
        self._lines: list[OrderLine] = []
        self._bad_lines: list[BadLine] = []
        self._spellings: dict[str, set[str]] = {}  # by the order without its leading zeros
        self.problem = ""
        self._refresh()
        if self.problem:
            raise InputError(self.problem)

    def lines_of(self, order: str | None) -> "list[OrderLine]":
        listed = self.listed_as(order)
        return [line for line in self._lines if line.order.casefold() == listed]

    def problems_of(self, order: str | None) -> list[str]:
        """Say why lines of this order were left out."""
        listed = self.listed_as(order)
        return [bad.problem for bad in self._bad_lines if bad.order.casefold() == listed]

    def listed_as(self, order: str | None) -> str | None:
        """Give the list's spelling in lower case. A barcode may have other leading zeros."""
        self._refresh()
        if not order or order.casefold() in self._spellings.get(_without_zeros(order), ()):
            return order.casefold() if order else None
        alike = self._spellings.get(_without_zeros(order), set())
        return next(iter(alike)) if len(alike) == 1 else None

    def may_mean(self, text: str) -> bool:
        """Say whether the text is on any line, good or bad, with any leading zeros."""
        return _without_zeros(text) in self._spellings

    @property
    def names(self) -> list[str]:
        return [line.order for line in self._lines]

    def _read(self, path: Path) -> None:
        from rig.tables.order_list import read_orders

        orders = read_orders(path, self._bench.order_columns, self._bench.order_encoding)
        self._lines = orders.lines
        self._bad_lines = orders.bad_lines
        self._spellings = {}
        for name in (*self.names, *(bad.order for bad in orders.bad_lines if bad.order)):
            self._spellings.setdefault(_without_zeros(name), set()).add(name.casefold())

    def _refresh(self) -> None:
        if self._path is None:
            return
        try:
            status = self._path.stat()
            if (stamp := (status.st_mtime_ns, status.st_size)) != self._stamp:
                self._stamp = stamp
                self._read(self._path)
                self.problem = ""
        except OSError as error:
            self._stamp = None
            self.problem = phrase(
                "{path}: {error}. Put the list of orders there.",
                path=str(self._path),
                error=str(error.strerror),
            )
        except InputError as error:
            self.problem = str(error)
