"""Block letters for a number or a verdict, which grow with the room they get."""

from textual.content import Content
from textual.widget import Widget

from rig.ui.widgets.fitting import centred, language_of, wrapped

_GLYPHS = {
    "0": "### #.# #.# #.# ###", "1": ".#. ##. .#. .#. ###", "2": "### ..# ### #.. ###",
    "3": "### ..# ### ..# ###", "4": "#.# #.# ### ..# ..#", "5": "### #.. ### ..# ###",
    "6": "### #.. ### #.# ###", "7": "### ..# ..# ..# ..#", "8": "### #.# ### #.# ###",
    "9": "### #.# ### ..# ###", ".": ". . . . #", ":": ". # . # .", "-": "... ... ### ... ...",
    "A": "### #.# ### #.# #.#", "C": "### #.. #.. #.. ###", "E": "### #.. ##. #.. ###",
    "F": "### #.. ##. #.. #..", "I": "### .#. .#. .#. ###", "L": "#.. #.. #.. #.. ###",
    "N": "#..# ##.# #.## #..# #..#", "O": "### #.# #.# #.# ###", "P": "### #.# ### #.. #..",
    "S": "### #.. ### ..# ###", "B": "##. #.# ##. #.# ##.", "D": "##. #.# #.# #.# ##.",
    "G": "### #.. #.# #.# ###", "R": "### #.# ##. #.# #.#", ",": ".. .. .. .# ##",
    "+": "... .#. ### .#. ...", "×": "... #.# .#. #.# ...", " ": ". . . . .",
    "?": "### ..# .## ... .#.",
}  # fmt: skip
_ROWS = 5
_HALVES = {"..": " ", "#.": "▀", ".#": "▄", "##": "█"}
_LARGEST = 4


def block_lines(text: str, scale: int) -> list[str]:
    """A dot of the glyph is `scale` columns wide and `scale` half-rows high."""
    if "\n" in text:
        blocks = [block_lines(line, scale) for line in text.split("\n")]
        width = max(len(block[0]) for block in blocks)
        between = [""] * (scale > 1)  # the smallest letters end with half an empty row
        rows = [row for block in blocks for row in (*between, *block)][len(between) :]
        return [row.ljust(width) for row in rows]
    gap = "." * ((scale + 1) // 2)
    dots = [
        gap.join("".join(dot * scale for dot in _GLYPHS[char].split()[row]) for char in text)
        for row in range(_ROWS)
        for _ in range(scale)
    ]
    dots.append("." * len(dots[0]))
    pairs = zip(dots[::2], dots[1::2], strict=False)
    return ["".join(_HALVES[a + b] for a, b in zip(top, low, strict=True)) for top, low in pairs]


class BigText(Widget):
    """A value in block letters, with a caption below."""

    _shown: tuple[str, str, str, str] = ("", "", "", "")

    def show(self, text: str, caption: str, colour: str, room_for: str = "") -> None:
        """`room_for` is the longest text expected, so that a live value keeps its size."""
        say = language_of(self)
        if self._shown != (shown := (say(text).upper(), say(caption), colour, say(room_for))):
            self._shown = shown
            self.refresh()

    def render(self) -> Content:
        text, caption, colour, room_for = self._shown
        lines = text.split("\n")
        captions = wrapped(caption, self.size.width) if caption else []
        for scale in range(_LARGEST, 0, -1):
            if text and all(
                self._fits(one, scale, len(captions)) for one in (text, room_for or text)
            ):
                lines = block_lines(text, scale)
                break
        spacer = [""] if captions and self.size.height > len(lines) + len(captions) + 1 else []
        rows = (centred(line, self.size.width) for line in [*lines, *spacer, *captions])
        return Content.styled("\n".join(rows), f"bold ${colour}")

    def _fits(self, text: str, scale: int, captions: int) -> bool:
        if not _GLYPHS.keys() >= set(text) - {"\n"}:
            return False
        lines = block_lines(text, scale)
        spare = captions if scale <= 2 else captions + 3  # air round very large digits
        return len(lines[0]) <= self.size.width and len(lines) + spare <= self.size.height
