"""A list to choose from: answers, parts, open bearings or the menu."""

from textual.content import Content
from textual.widget import Widget

from rig.procedure.view import Options
from rig.ui.widgets.fitting import language_of, wrapped
from rig_text import phrase, sentences

_INDENT = 5  # of a row's second line


class OptionsPanel(Widget):
    """In columns where those fit. A longer list moves with the chosen row."""

    _options = Options(())

    def show(self, options: Options) -> None:
        if options != self._options:
            self._options = options
            self.refresh()

    def render(self) -> Content:
        options = self._options
        (width, height) = self.size
        say = language_of(self)
        hint = say(sentences(options.heading, phrase("Or use ↑ ↓.")))
        heading = wrapped(hint, width) if options.heading else []
        cells = self._cells()
        widest = max((cell.cell_length for cell in cells), default=0)
        room = max(height - len(heading), 2)
        columns = min(-(-len(cells) // room), (width + 3) // (widest + 3)) or 1
        cells = self._visible(cells, room * columns)
        down = -(-len(cells) // columns)
        padded = [cell.pad_right(max(min(widest, width) - cell.cell_length, 0)) for cell in cells]
        lines = [Content("   ").join(padded[row::down]) for row in range(down)]
        broken = [_broken(line, width) for line in lines]
        if sum(map(len, broken)) > room:
            broken = [[line] for line in lines]
        air = [Content()] if sum(map(len, broken)) + down <= room else []
        lines = [line for row in broken for line in (*air, *row)][len(air) :]
        lines[:0] = (Content.styled(line, "$secondary") for line in heading)
        indent = max(width - max((line.cell_length for line in lines), default=0), 0) // 2
        above = [Content()] * ((height - len(lines)) // 2)
        cut = (line.pad_left(indent).truncate(width, ellipsis=True) for line in lines)
        return Content("\n").join([*above, *cut])

    def _cells(self) -> list[Content]:
        rows = self._options.rows
        chosen = self._options.chosen.strip().casefold()
        say = language_of(self)
        width = max((len(row.value) for row in rows), default=0)
        return [
            Content.assemble(
                (f" {value:>{width}} ", "bold $background on $primary"),
                (f"▶ {say(text)}", "bold reverse")
                if value.casefold() == chosen
                else (f"  {say(text)}", "bold"),
            )
            for value, text in rows
        ]

    def _visible(self, cells: list[Content], room: int) -> list[Content]:
        if len(cells) <= room:
            return cells
        values = [row.value for row in self._options.rows]
        at = values.index(self._options.chosen) if self._options.chosen in values else 0
        first = max(0, at - room + 2)
        more = language_of(self)(phrase("{rows} more: use ↑ ↓", rows=len(cells) - room + 1))
        return [*cells[first : first + room - 1], Content.styled(more, "$secondary")]


def _broken(row: Content, width: int) -> list[Content]:
    """In two lines, if it is too long for one."""
    if row.rstrip().cell_length <= width:
        return [row.rstrip() if row.cell_length > width else row]
    end = len(wrapped(row.plain, width)[0])
    return [row[:end], row[end + 1 :].rstrip().pad_left(_INDENT)]
