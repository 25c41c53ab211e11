"""A step as lines of text."""

from collections.abc import Iterator

from rig import figures
from rig.procedure import view as pictures
from rig.procedure.view import ANSWERS, Prompt, View
from rig.ui import words
from rig_text import joined, phrase


def describe(view: View) -> Iterator[str]:
    prompt = view.prompt
    where = f"{view.stage + 1}/{len(view.stages)} " + view.stages[view.stage]
    about = [where, view.serial, view.progress, words.SIMULATED if view.simulated else ""]
    yield ""
    yield "[" + joined(about, " · ") + "] " + words.marked(prompt.tone, prompt.title)
    yield from ("  " + line for line in (*prompt.lines, *_picture_in_words(prompt.picture)))
    if prompt.photo:
        yield "  " + phrase("Picture: {path}", path=str(prompt.photo.path))
    ways = [
        (f"/{way.value}: " if way else "Enter: ") + text
        for way, text in prompt.dispositions.items()
    ]
    if ways:
        yield "  " + phrase("Choose one. {ways}", ways=joined(ways, "; "))


def _picture_in_words(picture: pictures.Picture | None) -> list[str]:
    match picture:
        case pictures.Answers(texts):
            return [f"{number}: " + text for number, text in enumerate(texts, 1)]
        case pictures.Checklist(items, None):
            return list(items)
        case pictures.Options(rows, heading):
            return [*filter(None, [heading]), *(f"{row.value}: " + row.text for row in rows)]
        case pictures.StackPicture(sizes, screws):
            return [words.shims_line(size, screws) for size in sizes]
        case pictures.ScrewPicture(order, done) if done:
            return [phrase("The next screw is at position {position}.", position=order[done])]
        case pictures.ScrewPicture(order):
            listed = joined(map(str, order))
            return [phrase("Number the screws clockwise, and tighten: {order}", order=listed)]
        case pictures.Meter():
            window = picture.on_the_gauge().window
            return [phrase("Tolerance: {limits}", limits=figures.limits(*window))]
        case pictures.Dials(dials):
            return [
                _judged(
                    dial.label,
                    figures.amount(dial.spread, "mm"),
                    figures.limits(dial.lower, dial.limit, "mm"),
                )
                for dial in dials
                if dial.spread is not None and not dial.live
            ]
        case pictures.Summary(results):
            return [_judged(*words.result_cells(result)) for result in results]
        case pictures.Countdown(seconds):
            return [phrase("{seconds} s to go", seconds=seconds)]
    return []


def _judged(label: str, value: str, limits: str, verdict: str = "") -> str:
    return joined([label + ":", value, "(" + limits + ")", verdict], " ")


def invitation(prompt: Prompt) -> str:
    names = [action.value for action in prompt.actions if action not in ANSWERS]
    commands = "  ".join(
        f"/{name}" for name in (*names, *(["details"] if prompt.details else []), "quit")
    )
    if prompt.waits:
        return f"  ({commands})"
    if prompt.enter is None:
        asked = phrase("Which number?")
    else:
        asked = prompt.entry.label + "?" if prompt.entry else "Enter: " + prompt.enter
    return "> " + asked + f"   ({commands})"
