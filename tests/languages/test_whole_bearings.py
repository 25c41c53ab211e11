"""Nothing is left in English, and nothing is cut off on the smallest screen."""

import re
from html.parser import HTMLParser

import pytest

from rig.ui import words
from rig.ui.plain_lines import describe, invitation
from tests.bench import records_in, rig
from tests.languages import pseudo, tour
from tests.ui.screen import screens_of

KEYS_AND_NAMES = {"Enter", "Esc", "English", "bearing-rig", "Shell Gadus", "Loctite"}
SERIES = {"LEL", "LVA", "FDA", "FTB"}
IN_CI = {
    ("typed", "lel4-400"),
    ("typed", "linear-guide"),
    ("typed", "sealed"),
    ("live", "grinding"),
}
TOURS = [
    pytest.param(
        how,
        example,
        options,
        id=f"{name}-{example}",
        marks=pytest.mark.long if (name, example) in IN_CI else pytest.mark.full,
    )
    for name, how, examples, options in (
        ("typed", tour.with_typed_readings, tour.EXAMPLES, {}),
        ("live", tour.with_instruments, tour.EXAMPLES, {"count": 6}),
        ("wrench", tour.with_instruments, ["lel4-400"], {"count": 6, "wrench": True}),
    )
    for example in sorted(examples)
]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("language")


@pytest.fixture(scope="module")
def say(folder):
    return pseudo.write_into(folder)


def must_be_seen(view):
    prompt = view.prompt
    yield from (prompt.title, *prompt.lines, *(text for text, _ in words.alerts(view, [])))
    yield from filter(None, (prompt.entry and prompt.entry.label, prompt.enter))
    yield from prompt.dispositions.values()
    yield from getattr(prompt.picture, "texts", ())


def names_in(record):
    yield from (record.subject.part, record.subject.serial, "DEMO", record.findings.bench)
    for gauge in record.findings.instruments:
        yield from (text for text in (gauge.id, gauge.driver, gauge.identity) if text)


def squeezed(text):
    return re.sub(r"\s", "", text)


class PageText(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.pieces = []
        self.feed(re.sub(r"(?s)<(style|script).*?</\1>", "", page))

    def handle_data(self, data):
        self.pieces.append(data.strip())


@pytest.mark.parametrize(("how", "example", "options"), TOURS)
def test_nothing_is_left_in_english_or_cut_off(how, example, options, say, folder, tmp_path):
    views = how(log := tmp_path / "log.db", example, **options)
    records, faults = records_in(log), {}
    assert len(views) > 8
    assert records
    names = {
        *KEYS_AND_NAMES,
        *SERIES,
        *(name for record in records for name in names_in(record) if name),
    }
    for view, screen in zip(views, screens_of(views, say), strict=True):
        plain = [*describe(view), invitation(view.prompt), *view.prompt.details]
        for line in (*map(say, (*plain, *view.prompt.actions.values())), *screen.split("\n")):
            if english := pseudo.english_in(line, names):
                faults[f"English: {english}"] = f"{view.prompt.key}: {line}"
        for text in must_be_seen(view):
            if squeezed(say(text)) not in squeezed(screen):
                faults[f"Cut off: {text}"] = f"{view.prompt.key}\n{screen}"
    for serial in {record.subject.serial for record in records}:
        page = tmp_path / "certificate.html"
        done = rig(
            "report", serial, "--log", log, "--output", page, "--language", say.code, cwd=folder
        )
        assert page.exists(), done.stderr
        for piece in PageText(page.read_text("utf-8")).pieces:
            if english := pseudo.english_in(piece, names):
                faults[f"English: {english}"] = f"certificate: {piece}"
    assert not faults, "\n".join(f"{what} at {where}" for what, where in faults.items())


def test_the_pseudo_language_is_longer_and_hides_nothing():
    english = "Tighten the {count} screws crosswise, in two rounds."
    said = pseudo.pseudo(english)
    assert pseudo.english_in(said) == ["count"]
    assert pseudo.cell_len(said) - 7 >= 1.4 * (len(english) - 7) - 1
