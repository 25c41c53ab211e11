"""Reads a user's text file in whichever encoding it was saved."""

from pathlib import Path

from rig.errors import InputError

# With more encodings to choose from, the library misreads short files.
_ENCODINGS = ["utf_8", "utf_16", "utf_16_le", "utf_16_be", "utf_32", "cp1252"]
_MOST_CHAOS = 0.3  # with the default of 0.2, a short part file that holds "ÄÖÜ" is refused


def read_bytes(path: Path, most_bytes: int) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(most_bytes + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check the name.") from None
    if len(content) > most_bytes:
        raise InputError(
            f"{path}: is larger than the limit of {most_bytes / 1e6:g} MB. "
            "Check that it is the right file, or split it."
        )
    return content


def decode(
    content: bytes, place: str, named: str | None = None, cure: str = "Save it as UTF-8 text."
) -> str:
    """The text, with line ends as `\\n`. `cure` is what to do if the encoding is not found."""
    text = _as_named(content, place, named) if named else _as_found(content, place, cure)
    return text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\x1a")


def _as_named(content: bytes, place: str, encoding: str) -> str:
    try:
        return content.decode(encoding)
    except UnicodeError:
        raise InputError(f"{place}: is not {encoding} text. Give another --encoding.") from None
    except (LookupError, ValueError):
        raise InputError(
            f"--encoding: {encoding!r} is not known. Give one such as shift-jis, gbk or cp1251."
        ) from None


def _as_found(content: bytes, place: str, cure: str) -> str:
    from charset_normalizer import from_bytes  # most commands read no text file

    match = from_bytes(content, cp_isolation=_ENCODINGS, threshold=_MOST_CHAOS).best()
    if match is None:
        raise InputError(f"{place}: is not a text file, or is in an unusual encoding. {cure}")
    return str(match)
