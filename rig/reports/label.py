"""A bearing's label, 60 by 30 mm: as ZPL, or as a page. Its QR code holds the serial number."""

import textwrap
from collections import Counter

import segno
from markupsafe import Markup

from rig import figures
from rig.log.model.records import Record
from rig.reports.page import render
from rig.reports.wording import STATUSES_IN_CAPITALS
from rig.setup.languages import ENGLISH, Language
from rig_text import figure, phrase

_WIDTH, _HEIGHT, _CODE, _TEXT_FROM = 60, 30, 26, 28  # mm
_ROOM = _WIDTH - _TEXT_FROM - 1  # mm, for a line of text
_CAPITAL = 0.72  # the width of a bold capital, as a share of its height
_QUIET = 4  # modules round the code
_LINES = 26  # mm, for all the text


def label_page(record: Record, language: Language = ENGLISH) -> str:
    code = _code(record).svg_inline(border=_QUIET, omitsize=True)
    return render(
        "label.html",
        code=Markup(code),
        language=language,
        lines=_lines(record, language),
        serial=record.subject.serial,
    )


def label_zpl(record: Record, dpi: int = 203, language: Language = ENGLISH) -> str:
    def dots(mm: float) -> int:
        return round(mm * dpi / 25.4)

    fields, top = [f"^FO{dots(1)},{dots(2)}{_graphic(record, dots(_CODE))}^FS"], 2.0
    for text, height in _lines(record, language):
        # Escaped byte by byte, so that no character of it is a command.
        escaped = "".join(f"_{byte:02X}" for byte in text.encode())
        fields.append(
            f"^FO{dots(_TEXT_FROM)},{dots(top)}^A0N,{dots(height)},{dots(height)}^FH^FD{escaped}^FS"
        )
        top += 1.15 * height
    return "\n".join([f"^XA^CI28^PW{dots(_WIDTH)}^LL{dots(_HEIGHT)}", *fields, "^XZ", ""])


def _code(record: Record) -> segno.QRCode:
    return segno.make_qr(record.subject.serial, error="m", encoding="utf-8")


def _graphic(record: Record, most_dots: int) -> str:
    """Drawn here, so that it does not depend on how a printer reads the text of a code."""
    code = _code(record)
    scale = max(1, most_dots // int(code.symbol_size(1, _QUIET)[0]))
    rows = ["".join("01"[bool(dark)] for dark in row) for row in code.matrix_iter(scale, _QUIET)]
    width = -(-len(rows[0]) // 8)  # bytes
    data = "".join(f"{int(row.ljust(8 * width, '0'), 2):0{2 * width}X}" for row in rows)
    return f"^GFA,{len(data) // 2},{len(data) // 2},{width},{data}"


def _lines(record: Record, language: Language) -> list[tuple[str, float]]:
    """Each with its height in mm. The type shrinks until everything fits."""
    subject, findings = record.subject, record.findings
    status = language(STATUSES_IN_CAPITALS[record.status])
    longest_word = max(map(len, status.split()), default=1)
    stack = " + ".join(f"{count}x{mm:g}" for mm, count in Counter(findings.stack or ()).items())
    texts = [
        (language(phrase("SIMULATED")) if subject.simulated else "", 3.0),
        (status, min(5.0, _ROOM / (_CAPITAL * longest_word))),
        (subject.serial, 4.0),
        (subject.part, 3.0),
        (stack and language(figure(f"{stack} mm")), 3.0),
        (language(figures.local_time(record.time)), 2.5),
    ]
    size = 1.0
    while True:
        lines = [
            (line, size * height)
            for text, height in texts
            for line in textwrap.wrap(text, int(_ROOM / (0.6 * size * height)))
        ]
        if 1.15 * sum(height for _, height in lines) <= _LINES:
            return lines
        size *= 0.93
