"""Prints a table as plain text, the same on a terminal and in a pipe."""

from collections.abc import Iterable, Sequence
from itertools import zip_longest


def print_table(rows: Iterable[Sequence[str]], *, text_columns: int = 1) -> None:
    """Print the rows in columns that are as wide as their widest cell.

    The first `text_columns` are aligned on the left. The others hold numbers, and are aligned on
    the right. A row may be shorter than the others.
    """
    rows = list(rows)
    widths = [max(map(len, column)) for column in zip_longest(*rows, fillvalue="")]
    for row in rows:
        cells = [
            cell.ljust(widths[at]) if at < text_columns else cell.rjust(widths[at])
            for at, cell in enumerate(row)
        ]
        print("  ".join(cells).rstrip())
