"""These are the log's fixed words, as people read them."""

from collections.abc import Mapping

from rig_text import phrase, phrase_in

# Of a verdict or a status: within a sentence or a table, and where it stands out.
OUTCOMES: Mapping[str, str] = {
    "pass": phrase("pass"),
    "fail": phrase("fail"),
    "concession": phrase("concession"),
    "abandoned": phrase("abandoned"),
    "unjudged": phrase("unjudged"),
    "conflict": phrase("conflict"),
    "in-work": phrase("in-work"),
    "voided": phrase("voided"),
    "unknown": phrase_in("status", "unknown"),
}
OUTCOMES_IN_CAPITALS: Mapping[str, str] = {
    "pass": phrase("PASS"),
    "fail": phrase("FAIL"),
    "concession": phrase("CONCESSION"),
    "abandoned": phrase("ABANDONED"),
    "unjudged": phrase("UNJUDGED"),
    "conflict": phrase("CONFLICT"),
    "in-work": phrase("IN-WORK"),
    "voided": phrase("VOIDED"),
    "unknown": phrase_in("status", "UNKNOWN"),
}
# Of a record's fields, before a value in a list. Their English is the key.
FIELD_WORDS: Mapping[str, str] = {
    "serial": phrase_in("field", "serial"),
    "part": phrase_in("field", "part"),
    "verdict": phrase_in("field", "verdict"),
    "order": phrase_in("field", "order"),
    "lot": phrase_in("field", "lot"),
    "gauge": phrase_in("field", "gauge"),
    "operator": phrase_in("field", "operator"),
    "bench": phrase_in("field", "bench"),
    "customer": phrase_in("field", "customer"),
}


_CONDITIONS = {"speed": phrase_in("condition", "speed"), "rpm": phrase_in("unit", "rpm")}


def condition_word(word: str) -> str:
    """Give a condition's name or unit as it is shown. All but the speed are the shop's own."""
    return _CONDITIONS.get(word, word)
