"""Which language the bench speaks now."""

from rig.errors import InputError
from rig.procedure.runner import Runner
from rig.setup.languages import ENGLISH, Language, Languages, language_name
from rig_text import phrase


class LanguageChoice:
    """The first of these: the key, the option, the operator's entry, the bench file.

    What was chosen with the key holds until another operator comes.
    """

    def __init__(self, runner: Runner, asked_for: Language | None = None) -> None:
        bench = runner.station.bench
        self._runner = runner
        self._asked_for = asked_for
        self._languages = Languages(bench.folder)
        self._codes = self._languages.codes
        self._usual = bench.language or "en"
        self._operator: str | None = None
        self._code = "en"
        self._now = ENGLISH
        self._trouble = ""

    @property
    def now(self) -> Language:
        if (operator := self._runner.workplace.operator) != self._operator:
            was_nobody = self._operator == ""
            self._operator = operator
            own = None if self._asked_for else self._runner.workplace.operators_language()
            if own or not was_nobody:  # whoever signs in first may have pressed the key
                self._start_in(own)
        return self._now

    @property
    def for_documents(self) -> Language:
        """A certificate goes to the customer, so it follows neither the operator nor the key."""
        try:
            return self._asked_for or self._languages.get(self._usual, "language")
        except InputError:  # its file has gone
            return ENGLISH

    @property
    def next_name(self) -> str:
        return language_name(self._next_code)

    def switch(self, code: str = "") -> None:
        """To the next language, unless one is named."""
        self._code = code or self._next_code
        self._trouble = ""
        try:
            self._now = self._languages.get(self._code, "language")
        except InputError as error:
            self._trouble = phrase("The language cannot be changed. {why}", why=str(error))

    def notices(self) -> list[str]:
        warnings = self.now.warnings
        return [self._trouble] if self._trouble else warnings

    def _start_in(self, own: str | None) -> None:
        if self._asked_for:
            self._code, self._now, self._trouble = self._asked_for.code, self._asked_for, ""
            return
        self.switch(self._usual)
        if own:
            self.switch(own)

    @property
    def _next_code(self) -> str:
        return next((code for code in self._codes[1:] if _after(self._code, code)), "en")


def _after(code: str, other: str) -> bool:
    return code == "en" or other > code
