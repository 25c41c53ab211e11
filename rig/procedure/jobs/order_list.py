"""The shop's list of work orders, as a file that may change while the bench runs."""

from pathlib import Path
from typing import TYPE_CHECKING

from rig.errors import InputError
from rig_text import phrase

if TYPE_CHECKING:
    from rig.tables.order_list import OrderLine


class OrderList:
    """The file is read again when it has changed. While it is bad, the last good list stays."""

    def __init__(self, path: Path | None) -> None:
        self._path = path
        self._stamp = object()
        self._lines: list[OrderLine] = []
        self.problem = ""
        self._refresh()
        if self.problem:
            raise InputError(self.problem)

    def lines_of(self, order: str | None) -> "list[OrderLine]":
        self._refresh()
        return [line for line in self._lines if order and line.order.casefold() == order.casefold()]

    @property
    def names(self) -> list[str]:
        return [line.order for line in self._lines]

    def _refresh(self) -> None:
        if self._path is None:
            return
        from rig.tables.order_list import read_orders

        try:
            status = self._path.stat()
            if (stamp := (status.st_mtime_ns, status.st_size)) != self._stamp:
                self._stamp = stamp
                self._lines = read_orders(self._path)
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
