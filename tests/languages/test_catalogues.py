"""Our translations keep step with the source. `extraction.py` updates them."""

import re

import pytest

from rig.setup.languages import OURS, Language, Languages, read_catalogue
from rig_text import PLACEHOLDER, figure, joined
from tests.languages import extraction

CATALOGUES = sorted(OURS.glob("*.po"))


@pytest.fixture(scope="module")
def uses():
    return extraction.uses()


def test_each_text_is_written_out_and_gets_the_values_that_it_names(uses):
    assert len(uses) > 1000
    for use in uses:
        place = f"{use.path}:{use.line}"
        assert None not in use.texts, f"{place}: no tool can find this text"
        named = {name for text in use.texts for name in PLACEHOLDER.findall(text)}
        if None not in use.names:
            given = use.names | {"count"} if use.maker == "plural" else use.names
            assert given - {"count"} <= named <= given, place
        assert "{" not in PLACEHOLDER.sub("", "".join(use.texts)), place


def test_the_procedure_names_no_key_of_the_keyboard(uses):
    """Keys belong to a front end, since a program or a pipe may give the answers."""
    procedure = extraction.ROOT / "rig" / "procedure"
    texts = [text for use in uses if use.path.is_relative_to(procedure) for text in use.texts]
    assert len(texts) > 300
    assert [text for text in texts if re.search(r"\b(Enter|Esc|Ctrl|F\d+)\b", text)] == []


@pytest.mark.parametrize("path", CATALOGUES, ids=lambda path: path.stem)
def test_no_translation_is_missing_or_stale(path, uses):
    messages = [message for message in read_catalogue(path) if message.id]
    done = {
        (one.context, one.id)
        for one in messages
        if one.string and all(one.string) and not one.fuzzy
    }
    kept = {
        (one.context, one.id)
        for one in messages
        if extraction.KEPT_FOR_OLD_RECORDS in one.user_comments
    }
    wanted = {(use.context, use.id) for use in uses}
    assert wanted - done == set(), "missing"
    assert {(one.context, one.id) for one in messages} - wanted - kept == set(), "stale"
    assert Language(path.stem, [path]).problems == []


def test_a_list_of_numbers_with_decimal_commas_has_semicolons():
    numbers = joined([figure("35.5 N"), figure("36 N")])
    assert (numbers, Languages().get("de")(numbers)) == ("35.5 N, 36 N", "35,5 N; 36 N")
