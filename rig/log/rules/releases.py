"""This module records which version of a part file has been released, and by whom."""

import hashlib
import json

from rig import figures
from rig.log.bench.store import BenchLog
from rig.log.model.events import Entry, PartReleased
from rig.log.model.people import Signature
from rig.log.model.records import Subject
from rig.log.model.rule_changes import current_release
from rig.log.reader import Reader
from rig.log.rules.history import change, history_of
from rig.log.rules.people import demand_a_second
from rig.setup.recipe import Recipe
from rig.setup.toml_file import TomlFile
from rig_text import moment, phrase


def _rule(part: str) -> Subject:
    return Subject(job=f"releases of {part}", part=part, serial="", simulated=False)


def digest_of(recipe: Recipe) -> str:
    """Hash a part file's keys and values. Comments, the keys' order and line ends do not count."""
    content = json.dumps(TomlFile(recipe.id, recipe.text).tables(), sort_keys=True, default=str)
    return hashlib.sha256(content.encode()).hexdigest()


def releases_of(reader: Reader, part: str) -> list[Entry[PartReleased]]:
    return history_of(reader, PartReleased, _rule(part)).changes


def release_of(reader: Reader, recipe: Recipe) -> Entry[PartReleased] | None:
    """Give the release of the part that counts, if it is of this very file."""
    current = current_release(history_of(reader, PartReleased, _rule(recipe.id)))
    return current if current and current.event.digest == digest_of(recipe) else None


def is_superseded(reader: Reader, recipe: Recipe) -> bool:
    """Say whether this file was released once, and a release that knew of that has replaced it."""
    history = history_of(reader, PartReleased, _rule(recipe.id))
    ever = {entry.event.digest for entry in history.changes}
    now = {entry.event.digest for entry in history.latest()}
    return bool(ever) and digest_of(recipe) in ever - now


def standing_of(reader: Reader, recipe: Recipe) -> str:
    history = history_of(reader, PartReleased, _rule(recipe.id))
    if not history.changes:
        return phrase("The part file of {part} has not been released.", part=recipe.id)
    if (current := current_release(history)) is None:
        return phrase(
            "Different part files of {part} were released with no knowledge of each other, "
            "so neither is released.",
            part=recipe.id,
        )
    names, day = _signers_and_day(current)
    if release_of(reader, recipe):
        return phrase(
            "The part file of {part} was released by {names} on {day}.",
            part=recipe.id,
            names=names,
            day=day,
        )
    return phrase(
        "The part file of {part} is not the one that was released by {names} on {day}.",
        part=recipe.id,
        names=names,
        day=day,
    )


def signed(entry: Entry[PartReleased]) -> str:
    names, day = _signers_and_day(entry)
    return f"by {names} on {day}"


def _signers_and_day(entry: Entry[PartReleased]) -> tuple[str, str]:
    return Signature(entry.event.by, entry.event.second).in_words, moment(figures.local(entry.time))


def release(log: BenchLog, recipe: Recipe, signature: Signature) -> None:
    demand_a_second(log, "release", signature, [signature.by])
    about = recipe.revision, digest_of(recipe), recipe.text
    change(
        log,
        _rule(recipe.id),
        lambda number: PartReleased(signature.by, signature.second, number, *about),
    )
