"""`rig release`"""

import json
from pathlib import Path
from typing import Annotated

import typer

from rig.cli import options, signing
from rig.errors import InputError
from rig.log.location import open_reader, open_writer
from rig.log.model.rule_changes import RuleHistory, current_release
from rig.log.reader import Reader
from rig.log.rules import releases
from rig.log.rules.releases import release_of, releases_of, signed, standing_of
from rig.procedure.plans import plan_for
from rig.setup.recipe import Recipe, load_recipes


def release(
    path: Annotated[Path, typer.Argument(metavar="FILE", help="A part file, or a folder of them.")],
    by: Annotated[
        str | None,
        typer.Option(help="Who releases the file. Without --by, only its status is shown."),
    ] = None,
    second: signing.Second = None,
    as_json: options.Json = False,
    log: options.Log = None,
) -> None:
    """Release a part file as it is now. Without --by, the exit code is 1 if it is not released."""
    recipes, problems = load_recipes(path)
    if problems:
        raise InputError("\n".join(problems))
    for recipe in recipes.values():
        plan_for(recipe)  # it finds a misspelt step
    if by is None:
        with open_reader(log) as reader:
            all_released = all([_show(reader, recipe, as_json) for recipe in recipes.values()])  # noqa: C419
        raise typer.Exit(0 if all_released else 1)
    with open_writer(log, create=True) as store:
        signature = signing.signature(store, "release", by, second)
        for recipe in recipes.values():
            if not releases.release_of(store, recipe):
                releases.release(store, recipe, signature)
            _show(store, recipe, as_json)
        if not as_json:
            print(f"The release holds for the benches that work with the log {store.name}.")


def _show(reader: Reader, recipe: Recipe, as_json: bool) -> bool:
    released = release_of(reader, recipe) is not None
    entries = releases_of(reader, recipe.id)
    if as_json:
        history = [
            {key: getattr(entry.event, key) for key in ("by", "second", "revision", "digest")}
            | {"time": entry.time.isoformat()}
            for entry in entries
        ]
        print(json.dumps({"part": recipe.id, "released": released, "releases": history}))
    else:
        print(standing_of(reader, recipe))
        for entry in entries[:-1] if current_release(RuleHistory(entries)) else entries:
            print(f"  Earlier: revision {entry.event.revision or '(none)'}, {signed(entry)}.")
    return released
