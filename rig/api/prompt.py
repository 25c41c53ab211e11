"""What the bench asks for, as a program gets it."""

from dataclasses import dataclass

from rig.procedure import view as pictures
from rig.procedure.view import View


@dataclass(frozen=True)
class Prompt:
    """The fields are described in docs/programs.md."""

    id: int
    asks: str
    unit: str | None
    serial: str | None
    setting_mm: float | None
    text: str
    actions: tuple[str, ...]
    step: str
    part: str | None
    tone: str
    enter: str | None
    suggestion: str | None
    choices: tuple[str, ...]
    warnings: tuple[str, ...]
    stack_mm: tuple[float, ...] | None
    screw_order: tuple[int, ...] | None
    angle: float | None
    measures: tuple[str, ...]
    details: tuple[str, ...]
    picture: str | None = None


def prompt_of(view: View, number: int) -> Prompt:
    prompt = view.prompt
    picture = view.prompt.picture
    entry = view.prompt.entry
    lines = [prompt.title, *prompt.lines]
    stack = None
    angle = None
    measures = []
    match picture:
        case pictures.Checklist(items, None):
            lines += items
        case pictures.Options(rows):
            lines += [f"{row.value}: {row.text}" for row in rows]
        case pictures.StackPicture(leaves):
            stack = tuple(size.thickness for size in leaves for _ in range(size.count))
        case pictures.Meter(ring=ring):
            angle = ring.wanted if ring else None
        case pictures.Dials():
            angle = picture.angle
            measures = [dial.name for dial in picture.dials]
    return Prompt(
        number,
        prompt.asks,
        (entry.unit or None) if entry else None,
        (prompt.subject.serial if prompt.subject else view.serial) or None,
        view.setting,
        "\n".join(lines),
        tuple(action.value for action in prompt.actions),
        prompt.key,
        view.part or None,
        prompt.tone,
        prompt.enter,
        (entry.suggestion or None) if entry else None,
        picture.texts if isinstance(picture, pictures.Answers) else (),
        prompt.warnings,
        stack,
        picture.order if isinstance(picture, pictures.ScrewPicture) else None,
        angle,
        tuple(measures),
        prompt.details,
        str(prompt.photo.path) if prompt.photo else None,
    )


class Prompts:
    """Numbers the prompts, so that an answer can say which one it is for."""

    def __init__(self) -> None:
        self._number = 0
        self._shown = object()

    def of(self, view: View) -> Prompt:
        prompt = view.prompt
        # Not the whole prompt: its live numbers change all the time.
        if self._shown != (now := (prompt.key, prompt.title, view.serial, tuple(prompt.actions))):
            self._number = self._number + 1
            self._shown = now
        return prompt_of(view, self._number)

    def answered(self) -> None:
        """The next is a new prompt, even if it reads the same."""
        self._shown = object()
