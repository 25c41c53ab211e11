"""A part file's own steps and wording are worked into the stages of its kind."""

from dataclasses import replace

from rig.errors import InputError, suggest
from rig.log.model.steps import Confirmed
from rig.procedure.instructions.own_entry import OwnEntry
from rig.procedure.instructions.stage import Instructions, is_plain
from rig.procedure.step import Stage
from rig.procedure.view import Prompt
from rig.setup.parts.own_steps import OwnInstruction, OwnStep
from rig.setup.recipe import Recipe
from rig_text import phrase

_CLOSING = "assemble.close"
_END = "verdict"


def tailored(stages: list[Stage], recipe: Recipe) -> list[Stage]:
    prompts = [p for stage in stages if isinstance(stage, Instructions) for p in stage.prompts]
    keys = [prompt.key for prompt in prompts]
    plain = [prompt.key for prompt in prompts if is_plain(prompt)]
    wording = {
        # A timer or a check can have a picture, but cannot be reworded or removed.
        _meant(
            name, plain if own.text or own.is_removed else keys, f"{recipe.id}: [instructions]"
        ): own
        for name, own in (recipe.instructions or {}).items()
    }
    before: dict[str, list[OwnStep]] = {}
    for step in recipe.steps:
        place = step.before or (_CLOSING if _CLOSING in keys else _END)
        place = _meant(place, [*keys, _END], f"{recipe.id}: [[steps]] before")
        before.setdefault(place, []).append(step)
    if not (wording or before):
        return stages
    worked: list[Stage] = []
    for stage in stages:
        worked += _split(stage, wording, before) if isinstance(stage, Instructions) else [stage]
    finish = Instructions(phrase("Finish"), [Prompt(_END, "")])
    return worked + _split(finish, {_END: OwnInstruction()}, before)


def _meant(name: str, keys: list[str], place: str) -> str:
    """A step is named by its key, or by the key's last word if no other has that."""
    found = [key for key in keys if name.casefold() in (key, key.rpartition(".")[2])]
    if len(found) != 1:
        raise InputError(f"{place}: {name[:40]!r} names no instruction. {suggest(name, keys)}")
    return found[0]


def _split(
    stage: Instructions, wording: dict[str, OwnInstruction], before: dict[str, list[OwnStep]]
) -> list[Stage]:
    stages: list[Stage] = []
    prompts: list[Prompt] = []
    pictures = {key: own.picture for key, own in wording.items() if own.picture}
    after_loosening = list(stage.after_loosening)
    stage = replace(stage, pictures=pictures, after_loosening=after_loosening)
    for prompt in stage.prompts:
        for step in before.get(prompt.key, ()):
            if step.scan or step.value:
                if prompts:
                    stages.append(replace(stage, prompts=prompts, remarks=()))
                stages = [*stages, OwnEntry(stage.name, step)]
                prompts = []
            else:
                key = f"{Confirmed.of(prompt.key).stage}.own-{step.name}"
                prompts.append(Prompt(key, step.text))
                if step.picture:
                    pictures[key] = step.picture
                if prompt.key in after_loosening and prompt.key != stage.closing:
                    after_loosening.append(key)
        own = wording.get(prompt.key)
        if not (own and own.is_removed):
            prompts.append(Prompt(prompt.key, own.text) if own and own.text else prompt)
    return [*stages, replace(stage, prompts=prompts)] if prompts or stage.remarks else stages
