"""The settings that describe a line of text: patterns, and bytes written with escapes.

A pattern is a template and not a regular expression, so that none can take long to match: each
field matches in one way only, and at most two `*` search a line of bounded length.
"""

import re
from typing import NamedTuple

_NUMBER = r"[-+]?+ *+\d++(?:[.,]\d++)?+"
_FIELDS = {
    "{value}": r"(?P<whole>[-+]?+ *+(?:\d{1,9}+|(?=\.\d)))(?P<fraction>(?:[.,]\d{1,9}+)?+)"
    r"(?P<exponent>(?:[eE](?:[-+]\d{1,2}+|\d\d))?+)",
    "{unit}": r'(?P<unit>(?:[A-Za-z\xb5]{1,6}+(?:[-.*\xb7 ][A-Za-z]{1,3}+\b)?+|"|\xb0C?+)?+)',
    "{letter}": "[A-Za-z]",
    "{channel}": r"(?P<channel>\d{1,2}+)",
    "{number}": _NUMBER,
    "{end}": r"\Z",
}
_REPEATABLE = ("{number}", "{letter}")
_BEFORE_A_NUMBER = re.compile(r" *, *\{(value|number|channel)\}")
_PARTS = re.compile(r"\{\w*\}| +|\\x[0-9a-fA-F]{2}|\\.|.", re.DOTALL)
_ESCAPES = {r"\r": "\r", r"\n": "\n", r"\t": "\t", r"\*": "*", "\\\\": "\\"}
_LONGEST_PATTERN = 100
_MOST_WILDCARDS = 2
_MOST_PATTERNS = 20
_EXAMPLE = '"{channel} MW{value} {unit}"'


class Written(NamedTuple):
    data: bytes

    def __str__(self) -> str:
        return repr(self.data)[2:-1]


class Pattern(NamedTuple):
    text: str
    regex: re.Pattern[bytes]

    def __str__(self) -> str:
        return self.text


class Patterns(tuple[Pattern, ...]):
    def __str__(self) -> str:
        return " | ".join(map(str, self))


def _parts(written: object) -> list[str]:
    text = str(written)
    if len(text) > _LONGEST_PATTERN or not text.isascii():
        raise ValueError(rf"must be at most {_LONGEST_PATTERN} ASCII characters. Write \xB5 for µ.")
    return _PARTS.findall(text)


def _literal(part: str) -> str:
    if part.startswith(r"\x") and len(part) == 4:
        return chr(int(part[2:], 16))
    if part.startswith("\\") and part not in _ESCAPES:
        raise ValueError(rf"{part} is not known. Use \r, \n, \t, \*, \\ or a code such as \x1B.")
    return _ESCAPES.get(part, part)


def written_bytes(written: object) -> Written:
    return Written("".join(map(_literal, _parts(written))).encode("latin-1"))


def _compile(written: object, flags: int = 0) -> Pattern:
    parts = _parts(str(written).strip(" "))
    if parts.count("*") > _MOST_WILDCARDS:
        raise ValueError(f"has more than {_MOST_WILDCARDS} of *. Write out more of the line.")
    pieces = []
    for at, part in enumerate(parts, 1):
        if len(part) > 1 and part.startswith("{"):
            if part not in _FIELDS or (part not in _REPEATABLE and parts.count(part) > 1):
                raise ValueError(f"cannot use {part} here. Use each once: {', '.join(_FIELDS)}.")
            separates = _BEFORE_A_NUMBER.match("".join(parts[at:]))  # so it is no decimal comma
            pieces.append(_FIELDS[part].replace("[.,]", r"\.") if separates else _FIELDS[part])
        else:
            plain = " *+" if part.startswith(" ") else re.escape(_literal(part))
            pieces.append("[ -~]*?" if part == "*" else plain)
    return Pattern(str(written), re.compile("".join(pieces).encode("latin-1"), flags))


def reading_pattern(written: object) -> Pattern:
    if "{value}" not in str(written):
        raise ValueError(
            f"has no {{value}}. Write out the line, as in {_EXAMPLE}; "
            "it is not a regular expression."
        )
    if re.search(r"(?<!\\)\* *\{value\}|\{value\} *\*", str(written)):
        raise ValueError(
            "has * next to {value}, where it could hide a sign or a digit. "
            "Write out what stands there, or use {number} or {unit}."
        )
    return _compile(written)


def is_clean_line(line: bytes) -> bool:
    """Say whether a line is plain text with a number in it."""
    return bool(re.fullmatch(rb"[ -~\t\x02\x03]+", line) and re.search(rb"\d", line))


def search_patterns(written: object) -> Patterns:
    """From a list, or from text with | between the patterns."""
    texts = written if isinstance(written, list) else str(written).split("|")
    if len(texts) > _MOST_PATTERNS:
        raise ValueError(f"has more than {_MOST_PATTERNS} patterns. Use * to join some.")
    # They are searched for, so a * at either end would add only time.
    texts = [re.sub(r"\A[ *]+|(?<!\\)[ *]+\Z", "", str(text)[:200]) for text in texts]
    if any(text.count("*") > 1 for text in texts):
        raise ValueError("has a pattern with more than one * inside. Give a shorter part of it.")
    return Patterns(_compile(text, re.IGNORECASE) for text in texts if text)
