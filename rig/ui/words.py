"""States by word and symbol, so that nothing is told by colour alone."""

from rig import figures
from rig.log.model.reasons import MEANINGS
from rig.log.model.records import Record
from rig.log.model.results import Result
from rig.log.model.wording import OUTCOMES, OUTCOMES_IN_CAPITALS
from rig.procedure.view import GaugeState, Leaves, Tone, View
from rig.setup.roles import gauge_name
from rig_text import figure, joined, phrase, phrase_in, sentences

SYMBOLS: dict[Tone, str] = {
    "neutral": "", "good": "✓", "low": "▼", "high": "▲", "bad": "✗", "doubt": "!",
}  # fmt: skip
PRELOAD: dict[Tone, str] = {
    "neutral": "",
    "good": phrase("good"),
    "low": phrase("too loose"),
    "high": phrase("too tight"),
    "bad": phrase("uneven"),
    "doubt": phrase("borderline"),
}
PRELOAD_IN_SHORT: dict[Tone, str] = PRELOAD | {"low": phrase("loose"), "high": phrase("tight")}
VERDICT_TONES: dict[str, Tone] = {
    "pass": "good", "fail": "bad", "concession": "doubt", "abandoned": "doubt",
    "unjudged": "neutral",
}  # fmt: skip
GAUGE_STATES: dict[GaugeState, tuple[str, str]] = {
    "live": ("●", phrase_in("gauge", "live")),
    "typed": ("○", phrase_in("gauge", "typed")),
    "keyed": ("○", phrase_in("gauge", "data key")),
    "listening": ("○", phrase_in("gauge", "ready")),
    "connecting": ("…", phrase_in("gauge", "waiting")),
    "stale": ("✗", phrase_in("gauge", "no signal")),
    "fault": ("✗", phrase_in("gauge", "fault")),
}
SIMULATED = phrase("SIMULATED")
NO_SIGNAL = "✗ " + phrase("NO SIGNAL")


def marked(tone: Tone, text: str) -> str:
    return sentences(SYMBOLS[tone], text)


def clean_scan(text: str) -> str:
    """Without the frame and the separators that a scanner may send."""
    return text.translate(dict.fromkeys(map(ord, "\x02\x03\x04\x1c\x1d\x1e\x1f")))


def shims_line(shims: Leaves, screws: int | None) -> str:
    size = figures.thickness(shims.thickness, inches=shims.inches)
    words = [figure(f"{shims.count} × {size}".ljust(12))]
    words += [phrase("order no. {number}", number=shims.order_number)] if shims.order_number else []
    words += [phrase("{total} in all", total=shims.count * screws)] if screws else []
    return joined(words, "  ")


def result_cells(result: Result, division: float = 0.0) -> tuple[str, str, str, str]:
    """Give the label, value, limits and verdict. `division` is that of the bench's dials."""
    amount = result.amount
    if result.quantity == "deviation" and result.digits == figures.digits(result.value, "mm"):
        amount = figure(f"{figures.dial_digits(result.value, division)} mm")
    last = phrase("{label}, last measured", label=result.label)
    return (
        last if result.last_measured else result.label,
        amount,
        result.limits,
        marked(VERDICT_TONES[result.verdict], OUTCOMES[result.verdict]),
    )


def logged_line(record: Record) -> str:
    serial = record.subject.serial
    verdict = OUTCOMES_IN_CAPITALS[record.findings.verdict]
    line = (
        phrase("{serial} is in the log: {verdict} (simulated).", serial=serial, verdict=verdict)
        if record.subject.simulated
        else phrase("{serial} is in the log: {verdict}.", serial=serial, verdict=verdict)
    )
    differs = record.status != record.findings.verdict and not record.findings.blank
    return sentences(line, MEANINGS[record.status] if differs else None)


def alerts(view: View, notices: list[str]) -> list[tuple[str, Tone]]:
    """What is wrong or in doubt, the gravest first."""
    unsaved = phrase("NOT SAVED. {cure} The step is then saved by itself.", cure=view.unsaved)
    errors = [unsaved] if view.unsaved else []
    errors += [view.refusal] if view.refusal else []
    by_trouble: dict[str, list[str]] = {}
    for gauge in view.gauges:
        if gauge.trouble:
            by_trouble.setdefault(gauge.trouble, []).append(gauge_name(gauge.role))
    doubts = [joined([joined(names), trouble], ": ") for trouble, names in by_trouble.items()]
    doubts += [*view.prompt.warnings, *notices]
    by_tone: dict[Tone, list[str]] = {"bad": errors, "doubt": doubts}
    return [(marked(tone, text), tone) for tone, texts in by_tone.items() for text in texts]
