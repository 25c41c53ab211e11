"""The picture that goes with the step in hand."""

from typing import Any

from rich.cells import cell_len
from textual.app import ComposeResult
from textual.containers import Container, Vertical

from rig import figures
from rig.log.model.wording import OUTCOMES_IN_CAPITALS
from rig.procedure import view
from rig.ui import words
from rig.ui.themes import COLOURS
from rig.ui.widgets.big_text import BigText
from rig.ui.widgets.diagram import IdleBearing
from rig.ui.widgets.dials import DialsPanel
from rig.ui.widgets.fitting import language_of, padded
from rig.ui.widgets.line import Paragraph, Span
from rig.ui.widgets.meter import MeterPanel
from rig.ui.widgets.options import OptionsPanel
from rig.ui.widgets.picture_frame import Tightening
from rig.ui.widgets.sketch import SketchPanel
from rig.ui.widgets.tightening import TighteningPanel
from rig_text import figure, joined, phrase

_SHIM_LENGTH, _NARROWEST = 22, 78  # columns
_MOST_DRAWN = 6  # shims; more are drawn one per size
_ROWS_FOR_A_CHANGE = 3  # in the smallest block letters


class ChecklistPanel(Vertical):
    def compose(self) -> ComposeResult:
        self._text = Paragraph()
        yield Container(self._text, classes="centred")

    def show(self, checklist: view.Checklist) -> None:
        spans: list[Span] = []
        end = "\n\n" if 2 * len(checklist.items) < self.size.height else "\n"
        for index, item in enumerate(map(language_of(self), checklist.items)):
            if checklist.current is None or index == checklist.current:
                spans.append((f"▶ {item}{end}", "bold $primary"))
            else:
                spans.append(
                    (f"{'✓' if index < checklist.current else '·'} {item}{end}", "$secondary")
                )
        self._text.show(*spans)


class _DigitsOverText(Vertical):
    def compose(self) -> ComposeResult:
        self.digits = BigText()
        self.text = Paragraph()
        yield self.digits
        yield Container(self.text, classes="centred")


class StackPanel(_DigitsOverText):
    """The big type shows what to take out and to add. Only a first stack shows its total."""

    def show(self, stack: view.StackPicture) -> None:
        caption = phrase("inch at each screw") if stack.inches else phrase("mm at each screw")
        changes = [
            *(_change("-", leaves) for leaves in stack.take_out),
            *(_change("+", leaves) for leaves in stack.add),
        ]
        if changes:
            self.digits.show(joined(changes, "\n"), caption, "primary")
            self.text.show(*self._change_in_words(stack, len(changes)))
        else:
            total = sum(leaves.count * leaves.thickness for leaves in stack.leaves)
            digits = f"{total / 25.4:.4f}" if stack.inches else f"{total:.3f}"
            self.digits.show(figure(digits), caption, "primary")
            self.text.show(*self._drawing(stack))

    def _change_in_words(self, stack: view.StackPicture, changes: int) -> list[Span]:
        """Say what to fetch, and what the stack then is if the big type leaves room for that."""
        say = language_of(self)
        lines = [(f"+ {say(words.shims_line(new, stack.screws))}", "bold") for new in stack.add]
        if stack.leaves and _ROWS_FOR_A_CHANGE * changes + len(lines) + 2 <= self.size.height:
            sizes = (figure(f"{one.count} × {_size(one)}") for one in stack.leaves)
            result = phrase("The stack is then {shims}.", shims=joined(sizes, " + "))
            lines.append((say(result), "$secondary"))
        return [("\n" * bool(row) + text, style) for row, (text, style) in enumerate(lines)]

    def _drawing(self, stack: view.StackPicture) -> list[Span]:
        lines = [language_of(self)(words.shims_line(size, stack.screws)) for size in stack.leaves]
        length = max(min(_SHIM_LENGTH, _NARROWEST - 6 - max(map(cell_len, lines), default=0)), 4)
        one_by_one = sum(leaves.count for leaves in stack.leaves) <= _MOST_DRAWN
        spans: list[Span] = [("▄" * (length + 4) + "\n", "$panel")]
        for leaves, line in zip(stack.leaves, lines, strict=True):
            stroke = "─" if leaves.thickness < 0.1 else "━" if leaves.thickness < 0.3 else "■"
            leaf = (f"  {stroke * length}    ", "$warning")
            spans += [leaf, (line + "\n", "bold")]
            spans += [leaf, "\n"] * (leaves.count - 1 if one_by_one else 0)
        return [*spans, ("▀" * (length + 4), "$panel")]


def _size(leaves: view.Leaves) -> str:
    return figures.thickness(leaves.thickness, inches=leaves.inches)


def _change(sign: str, leaves: view.Leaves) -> str:
    size = _size(leaves).rstrip(' m"')  # the caption has the unit
    return figure(f"{sign} {leaves.count} × {size}")


class SummaryPanel(_DigitsOverText):
    def show(self, summary: view.Summary) -> None:
        self.digits.show(
            OUTCOMES_IN_CAPITALS[summary.verdict], "", COLOURS[words.VERDICT_TONES[summary.verdict]]
        )
        say = language_of(self)
        rows = [
            [*map(say, words.result_cells(result, summary.division))] for result in summary.results
        ]
        widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
        spans: list[Span] = []
        for result, (label, value, limits, verdict) in zip(summary.results, rows, strict=True):
            spans += [
                padded(label, widths[0] + 2),
                (f"{value:>{widths[1]}}  ", "bold"),
                (padded(limits, widths[2] + 2), "$secondary"),
                (f"{verdict}\n", f"bold ${COLOURS[words.VERDICT_TONES[result.verdict]]}"),
            ]
        self.text.show(*spans)


class CountdownPanel(_DigitsOverText):
    def show(self, countdown: view.Countdown) -> None:
        minutes, seconds = divmod(countdown.seconds, 60)
        self.digits.show(f"{minutes}:{seconds:02}", phrase("to go"), "primary")
        self.text.show()


PANELS: dict[type, Any] = {
    type(None): IdleBearing,
    view.Options: OptionsPanel,
    view.Checklist: ChecklistPanel,
    view.Countdown: CountdownPanel,
    view.Dials: DialsPanel,
    view.Meter: MeterPanel,
    Tightening: TighteningPanel,
    view.Sketch: SketchPanel,
    view.StackPicture: StackPanel,
    view.Summary: SummaryPanel,
}
