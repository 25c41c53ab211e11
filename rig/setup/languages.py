"""The languages that a bench or an office can show: ours, and a shop's own `.po` files.

Babel is imported only for another language than English, since the start must be short.
"""

import gettext
import io
import os
import re
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, assert_never

from rig.diagnostics import remarks
from rig.errors import InputError
from rig.setup.text_file import decode, read_bytes
from rig_text import (
    PLACEHOLDER,
    Figure,
    Joined,
    Moment,
    Phrase,
    Text,
    Translations,
    filled,
)

if TYPE_CHECKING:
    from babel import Locale
    from babel.messages import Catalog, Message

OURS = Path(str(files("rig.config") / "languages" / "de.po")).parent
CODE = re.compile(r"[a-z]{2,3}(?:_[A-Za-z0-9]{2,8})*")
_OUR_NAMES = {"en": "English", "de": "Deutsch"}  # the first frame names one, without Babel
_LARGEST_FILE = 5_000_000  # bytes
_BETWEEN_DIGITS = re.compile(r"(?<=\d)[.,](?=\d)")
_DECIMAL_COMMA = re.compile(r"\d,\d")


class _Entry(NamedTuple):
    forms: tuple[str, ...]
    form_for: Callable[[int], int]


class Language:
    """Call it with a text, to have that in this language. What has no translation stays English."""

    def __init__(self, code: str, paths: Sequence[Path] = ()) -> None:
        """An entry in a later file takes the place of one in an earlier file."""
        self.code = code
        self.problems: list[str] = []  # entries that are not used
        self.warnings: list[str] = []  # whole files that are not used
        self._entries: dict[tuple[str | None, str], _Entry] = {}
        self._locale = None if code == "en" else _locale_of(code)
        self._signs = _signs_of(self._locale)
        for path in paths:
            try:
                self._read(path)
            except InputError as error:  # no fault in a translation may stop the bench
                self.problems.append(str(error))
                self.warnings.append(f"{error} Until then, that file is not used.")

    @property
    def name(self) -> str:
        return language_name(self.code)

    @property
    def tag(self) -> str:
        """For HTML's `lang`."""
        return self.code.replace("_", "-")

    def __call__(self, text: str) -> str:
        if not isinstance(text, Text) or (self.code == "en" and not self._entries):
            return text
        match text.form:
            case Phrase() as wanted:
                values = wanted.values.items()
                said = {name: self(one) if isinstance(one, str) else one for name, one in values}
                return filled(self._template(wanted), said)
            case Figure(written):
                return _BETWEEN_DIGITS.sub(lambda sign: self._signs[sign[0]], written)
            case Joined(parts, between):
                items = [self(part) for part in parts]
                has_commas = between == ", " and any(map(_DECIMAL_COMMA.search, items))
                return ("; " if has_commas else between).join(items)
            case Moment(day, time_of_day):
                if self._locale is None:
                    return text
                written = self._locale.date_formats["medium"].apply(day, self._locale)
                return f"{written} {time_of_day}".strip()
            case Translations(texts):
                return texts.get(self.code) or texts.get(_base(self.code)) or text
            case other:
                assert_never(other)

    def _template(self, wanted: Phrase) -> str:
        entry = self._entries.get((wanted.context, wanted.id))
        if wanted.plural is None:
            return entry.forms[0] if entry else wanted.id
        count = int(wanted.values["count"])
        if entry and (form := entry.form_for(count)) < len(entry.forms):
            return entry.forms[form]
        return wanted.id if count == 1 else wanted.plural

    def _read(self, path: Path) -> None:
        catalogue = read_catalogue(path)
        try:
            form_for = gettext.c2py(catalogue.plural_expr)
            for count in range(200):
                form_for(count)
        except (ValueError, ArithmeticError, RecursionError):
            raise InputError(f"{path}: its Plural-Forms line has a mistake. Correct it.") from None
        for message in catalogue:
            ids, forms = _as_tuple(message.id), _as_tuple(message.string or "")
            if not ids[0] or message.fuzzy or not all(forms):
                continue
            if problem := next(_problems(message), None):
                self.problems.append(f"{path}, line {message.lineno}: {problem}")
            else:
                self._entries[message.context, ids[0]] = _Entry(forms, form_for)


class Languages:
    """Ours, and those in a folder: that of the bench file, or else the current one."""

    def __init__(self, folder: Path = Path()) -> None:
        self._folders = (OURS, folder.absolute())
        self._read: dict[str, Language] = {}

    @property
    def codes(self) -> list[str]:
        found = {path.stem for folder in self._folders for path in folder.glob("*.po")}
        return ["en", *sorted(code for code in found - {"en"} if CODE.fullmatch(code))]

    @property
    def cure(self) -> str:
        return f"Use one of: {', '.join(self.codes)}. Or add a language with `rig translate`."

    def has(self, written: str) -> bool:
        code = code_of(written)
        return bool(CODE.fullmatch(code) and {code, _base(code)} & set(self.codes))

    def get(self, written: str, place: str = "--language") -> Language:
        """It takes `de`, `DE`, `de-AT` or `de_DE.UTF-8`."""
        code = code_of(written)
        if code not in self._read:
            if not self.has(code):
                raise InputError(f"{place}: there is no language {written!r}. {self.cure}")
            names = dict.fromkeys((_base(code), code))
            paths = [folder / f"{name}.po" for name in names for folder in self._folders]
            self._read[code] = Language(code, [path for path in paths if path.is_file()])
        return self._read[code]

    def asked_for(self, option: str | None) -> Language | None:
        """By `--language`, or else by `RIG_LANGUAGE`. The computer's own locale never counts."""
        if option:
            return self.get(option)
        written = os.environ.get("RIG_LANGUAGE")
        return self.get(written, "RIG_LANGUAGE") if written else None

    def chosen(self, option: str | None, usual: str | None = None) -> Language:
        """What was asked for, or else the bench file's `usual` one, or else English."""
        language = self.asked_for(option) or (self.get(usual, "language") if usual else ENGLISH)
        for warning in language.warnings:
            remarks.warning("%s", warning)
        return language


def code_of(written: str) -> str:
    language, *rest = re.split("[-_]", written.strip().partition(".")[0])
    return "_".join([language.lower(), *(one.upper() if len(one) == 2 else one for one in rest)])


@cache
def language_name(code: str) -> str:
    """As its own speakers write it."""
    if code in _OUR_NAMES:
        return _OUR_NAMES[code]
    return ((locale := _locale_of(code)) and locale.display_name) or code


def read_catalogue(path: Path) -> "Catalog":
    from babel.messages.pofile import PoFileError, read_po

    # The text is decoded here, so a wrong or missing charset in its header does no harm.
    text = decode(read_bytes(path, _LARGEST_FILE), str(path))
    text = re.sub(r'(?m)^("Content-Type: .*charset=)[\w-]*', r"\1utf-8", text)
    text = re.sub(r"(?m)^#~\|.*", "", text)  # Babel takes an old entry's former text for a mistake
    if re.search(r"nplurals\s*=\s*0*[1-9]\d", text):
        raise InputError(f"{path}: its Plural-Forms line has too many forms. Correct it.")
    try:
        return read_po(io.StringIO(text), abort_invalid=True)
    except PoFileError as error:
        place = f"{path}, line {error.lineno + 1}"
    except (ValueError, LookupError):
        place = str(path)
    raise InputError(f"{place}: this is not the format of a .po file. Correct it in a .po editor.")


def _problems(message: "Message") -> Iterator[str]:
    """A translation that left out a value would hide a number from the technician."""
    known = {name for one in _as_tuple(message.id) for name in PLACEHOLDER.findall(one)}
    needed = known - {"count"} if message.pluralizable else known
    forms = _as_tuple(message.string or "")
    used = [set(PLACEHOLDER.findall(form)) for form in forms]
    lacking = set().union(*(needed - names for names in used), known - set().union(*used))
    for name in sorted(lacking):
        yield f"the translation lacks {{{name}}}, so it is not used. Add {{{name}}}."
    for name in sorted(set().union(*used) - known):
        yield f"the English text has no {{{name}}}, so the translation is not used. Remove it."


def _as_tuple(forms: str | Sequence[str]) -> tuple[str, ...]:
    return (forms,) if isinstance(forms, str) else tuple(forms)


def _base(code: str) -> str:
    return code.partition("_")[0]


def _locale_of(code: str) -> "Locale | None":
    from babel import Locale, UnknownLocaleError

    for one in (code, _base(code)):
        try:
            return Locale.parse(one)
        except (UnknownLocaleError, ValueError):
            continue
    return None


def _signs_of(locale: "Locale | None") -> dict[str, str]:
    """What stands for the English decimal point and the comma between thousands."""
    if locale is None:
        return {".": ".", ",": ","}
    from babel.numbers import get_decimal_symbol, get_group_symbol

    return {".": get_decimal_symbol(locale), ",": get_group_symbol(locale)}


ENGLISH = Language("en")
