"""The lines round the instruction: the job, the progress, the tries, the gauges and the keys."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from rich.cells import cell_len

from rig.procedure.view import Action, Field, Prompt, Tone, View
from rig.setup.languages import ENGLISH, Language
from rig.setup.roles import role_word
from rig.ui import words
from rig.ui.keys import KEYS, OF_THE_BEARING, OF_THE_STEP, SPARE, Command, menu_labels
from rig.ui.themes import COLOURS
from rig.ui.widgets.fitting import in_lines, padded, width_of
from rig.ui.widgets.line import Span
from rig_text import phrase, phrase_in

_BUTTON = "bold $background on $primary"
_OTHER_BUTTON = "bold $foreground on $panel"
_MOST_IN_FULL = 4  # gauges, on the smallest screen
_SHORTEST_FIELD = 8
_WRENCH = {"tightening": phrase_in("short role", "wrench")}
_SHORT_ROLES = _WRENCH | {"resistance": phrase_in("short role", "pull")}
NUMBER = Field(phrase("Type a number, or use ↑ ↓"))
CHOOSE = phrase("Choose")


def job(view: View, say: Language = ENGLISH) -> list[Span]:
    simulated = (f" {say(words.SIMULATED)} ", "bold $background on $warning")
    spans: list[Span] = [simulated] if view.simulated else []
    spans += [(f" {view.serial} ", "bold $background on $primary")] if view.serial else []
    spans += [(f" {view.part or 'bearing-rig'}", "bold")]
    return [
        *spans,
        *([(f"  ·  {say(view.progress)}", "bold")] if view.progress else []),
        *((f"  ·  {say(text)}", "$secondary") for text in (view.batch, view.operator) if text),
    ]


def progress(view: View, width: int, say: Language = ENGLISH) -> list[Span]:
    """With less air if need be, then without the first names, and then without the last."""
    roomy = sum(cell_len(say(name)) + 5 for name in view.stages) <= width
    spans: list[tuple[str, str]] = []
    for index, name in enumerate(view.stages):
        mark = "✗" if name in view.skipped else "✓" if index < view.stage else "·"
        if index == view.stage:
            spans.append((f" ▶ {say(name)} ", "bold $primary"))
        else:
            text = f" {mark} {say(name)}  " if roomy else f" {mark}{say(name)}"
            spans.append((text, "$secondary"))
    for index in (*range(view.stage), *range(len(spans) - 1, view.stage, -1)):
        if width_of(spans) > width:
            spans[index] = (spans[index][0][:2], spans[index][1])
    return list(spans)


def tries(view: View, width: int, say: Language = ENGLISH) -> list[Span]:
    """The latest that fit."""
    heading = (f" {say(phrase('Tries'))}", "bold")
    spans: list[Span] = []
    for number, shown in reversed(list(enumerate(view.tries, 1))):
        state = words.marked(shown.tone, say(words.PRELOAD_IN_SHORT[shown.tone]))
        setting = say(shown.setting)
        arrow = " → "
        resistance = say(shown.resistance)
        if 34 * len(view.tries) + width_of([heading]) > width:
            setting = _number(setting)
            arrow = "→"
            resistance = _number(resistance)
        one = [
            (f" #{number} {setting}{arrow if setting else ''}", "$secondary"),
            (f"{resistance} {state} ", f"bold ${COLOURS[shown.tone]}"),
        ]
        if width_of([heading, *one, *spans]) > width:
            break
        spans = [*one, *spans]
    return [heading, *spans] if spans else []


def _number(amount: str) -> str:
    first = amount.split(" ")[0]
    return first if any(map(str.isdigit, first)) else amount


def gauges(view: View, width: int, say: Language = ENGLISH) -> list[Span]:
    """Give nothing while every gauge only waits for a person."""
    if all(gauge.state in ("typed", "keyed", "listening") for gauge in view.gauges):
        return []
    roomy = width >= 22 * len(view.gauges)
    more = 0 if roomy else len(view.gauges[_MOST_IN_FULL:])
    room = 8 if more else 9  # for a reading
    groups: list[list[Span]] = []
    for number, gauge in enumerate(view.gauges, 1):
        symbol, word = words.GAUGE_STATES[gauge.state]
        colour = {"live": "success", "stale": "error", "fault": "error"}.get(
            gauge.state, "secondary"
        )
        role = say((_WRENCH if roomy else _SHORT_ROLES).get(gauge.role) or role_word(gauge.role))
        if more and number > _MOST_IN_FULL:  # an alert names any fault
            has_room = sum(map(width_of, groups)) + cell_len(f" {symbol} {role}") <= width
            name = f" {role}" if more == 1 and has_room else ""
            groups.append([(f" {symbol}", f"${colour}"), (name, "$secondary")])
            continue
        state = padded(say(gauge.reading or word), room)
        groups.append(
            [
                (f" {symbol} ", f"${colour}"),
                (f"{role} ", "$secondary"),
                state if gauge.reading else (state, f"${colour}"),
            ]
        )
    return in_lines(groups, width)


def alerts(
    view: View, notices: list[str], say: Language = ENGLISH, news: tuple[str, Tone] | None = None
) -> list[Span]:
    lines = words.alerts(view, notices)
    if news:
        text, tone = news
        lines.append((words.marked(tone, text), tone))
    return [
        (("\n" if row else "") + say(text), f"bold ${COLOURS[tone]}")
        for row, (text, tone) in enumerate(lines)
    ]


def _button(key: str, label: str) -> Span:
    return f" {key}: {label} ", _BUTTON if key == "Enter" else _OTHER_BUTTON


def ways(prompt: Prompt, width: int, say: Language = ENGLISH) -> list[Span]:
    """Side by side, so that they do not look like steps."""
    between = (f" {say(phrase('or'))} ", "$secondary")
    groups = [
        [*([between] if number else []), _button(KEYS[way] if way else "Enter", say(label))]
        for number, (way, label) in enumerate(prompt.dispositions.items())
    ]
    return in_lines(groups, width)


def entry(prompt: Prompt, typed: str, width: int, say: Language = ENGLISH) -> list[Span]:
    if prompt.waits:
        return [(say(phrase("No key is needed. The bench goes on by itself.")), "$secondary")]
    if prompt.asks == "choice":
        prompt = replace(prompt, enter=CHOOSE, entry=NUMBER)
    button = _button("Enter", say(prompt.enter or ""))
    if prompt.entry is None:
        return [] if prompt.ways else [button]
    label: list[Span] = [(f" {say(prompt.entry.label)} ", "bold")]
    if (room := width - width_of([*label, button]) - 3) < _SHORTEST_FIELD:
        label = [*label, "\n"]
        room = max(width - width_of([button]) - 3, _SHORTEST_FIELD)
    suggestion = "" if typed else say(prompt.entry.suggestion)[: room - 1]
    typed = ("•" * len(typed) if prompt.asks == "pin" else typed)[1 - room :]
    return [
        *label,
        (f" {typed}", "bold $foreground on $panel"),
        ("█", "$primary on $panel"),
        (padded(suggestion, room - cell_len(typed) - 1), "italic $foreground on $panel"),
        " ",
        button,
    ]


def keys(
    prompt: Prompt, offered: Mapping[Action | Command, str], width: int, say: Language = ENGLISH
) -> list[Span]:
    """Fill one row with the keys that matter most at this step. The menu has them all."""
    shown: dict[Action | Command, str] = {}

    def row(labels: Mapping[Action | Command, str]) -> list[Span]:
        spans: list[Span] = []
        for one in (one for one in KEYS if one in labels):
            spans += [(f" {KEYS[one]}", "bold $primary"), (f" {labels[one]}", "$foreground"), " "]
        return spans[:-1]

    def labelled(meanings: Iterable[Action | Command]) -> list[tuple[Action | Command, str]]:
        return [(one, offered[one]) for one in meanings if one in offered and one not in as_buttons]

    as_buttons = {*prompt.ways, *(one for one, label in offered.items() if label == prompt.enter)}
    between_bearings = prompt.key == "identify.serial" and prompt.asks == "serial"
    named = menu_labels(offered, between_bearings=between_bearings)
    longer = [(Command.MENU, label) for label in named]
    wishes = [*labelled(OF_THE_STEP), *longer[:1], *labelled(OF_THE_BEARING), *longer[1:]]
    for group in (wishes, labelled(SPARE)):
        for meaning, label in group:
            if width_of(row(shown | {meaning: say(label)})) <= width:
                shown[meaning] = say(label)
        if any(meaning not in shown for meaning, _ in group):
            break  # a short spare key must not stand where a more useful one is missing
    return row(shown)
