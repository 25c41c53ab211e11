"""The bench works to part files, which may change on the disk, or may need a release."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from rig import figures
from rig.errors import InputError
from rig.log.model.events import Entry, PartReleased
from rig.log.model.results import Result
from rig.log.rules.releases import digest_of, is_superseded, release_of, standing_of
from rig.procedure.directory import BenchDirectory
from rig.procedure.jobs.changes import a_few, changes_in_words
from rig.procedure.plans import plan_for
from rig.procedure.step import Choices, Outcome, Question, Stage
from rig.procedure.view import Action, Prompt
from rig.setup.recipe import Recipe, load_recipes
from rig_text import moment, phrase, sentences

Remarks = tuple[tuple[str, str], ...]
_HEADING = phrase("Part file")
_KEPT = phrase("The file had been changed. The operator kept the version from before the change.")


class PartsInUse:
    def __init__(
        self,
        directory: BenchDirectory,
        recipes: Mapping[str, Recipe],
        problems: Sequence[str],
        source: Path | None,
        *,
        released_only: bool,
    ) -> None:
        """`source` is the file or folder that they were loaded from."""
        self._directory = directory
        self._source = source
        self._released_only = released_only
        self.recipes = dict(sorted(recipes.items(), key=lambda item: item[0].casefold()))
        self.problems = problems  # what is wrong with each file that cannot be used
        self._plans: dict[str, Sequence[Stage]] = {}

    @property
    def offer_a_choice(self) -> bool:
        """The one good file of several is not taken unasked, since another part may be meant."""
        return len(self.recipes) != 1 or bool(self.problems)

    def stages(self, part: str) -> Sequence[Stage]:
        if (text := self.recipes[part].text) not in self._plans:
            self._plans[text] = plan_for(self.recipes[part])
        return self._plans[text]

    def find_new_files(self) -> None:
        """Add the files that are new. Those in use stay as they are."""
        with suppress(InputError):
            if self._source and self._source.is_dir():
                found, self.problems = load_recipes(self._source)
                both = sorted((found | self.recipes).items(), key=lambda item: item[0].casefold())
                self.recipes = dict(both)

    def newest(self, part: str) -> Recipe | None:
        with suppress(InputError):
            return self._as_saved(part) if part in self.recipes else None
        return self.recipes[part]

    def _as_saved(self, part: str) -> Recipe:
        if self._source is None:
            return self.recipes[part]
        found, problems = load_recipes(self._source)
        if part not in found:
            new = [problem for problem in problems if problem not in self.problems]
            gone = phrase(
                "{path} no longer has the part {part}.", path=str(self._source), part=part
            )
            raise InputError(new[0] if new else gone)
        plan_for(found[part])  # it finds a misspelt step
        return found[part]

    def with_changes_offered(self, part: str, then: Callable[[Remarks], Outcome]) -> Outcome:
        """Call this before a new job. `then` gets what the record is to say of the part file."""
        old = self.recipes[part]

        def use(recipe: Recipe, *said: str) -> Outcome:
            self.check_release(recipe)
            self.recipes[part] = recipe
            said += tuple(self.remarks_on_limits(part))
            if released := release_of(self._directory.log, recipe):
                said += (_who_released(released),)
            return then(tuple((_HEADING, text) for text in said))

        def offer(
            title: str, enter: str, warnings: Sequence[str], go: Callable[[], Outcome]
        ) -> Question:
            lines = (phrase("To keep using the old file, open the menu."),)
            prompt = Prompt(
                "identify.part-file", title, lines, enter, None, "doubt", None, a_few(warnings)
            )
            keep: Choices = {Action.KEEP: (phrase("Keep the old file"), lambda: use(old, _KEPT))}
            return Question(prompt, lambda _: go(), keep)

        try:
            new = self._as_saved(part)
        except InputError as error:
            title = phrase("The part file of {part} can no longer be used", part=part)
            return offer(
                title,
                phrase("Read the file again"),
                [str(error)],
                lambda: self.with_changes_offered(part, then),
            )
        if new.text == old.text or digest_of(new) == digest_of(old):
            return use(new)
        title = phrase("The part file of {part} has changed", part=part)
        return offer(
            title, phrase("Use the new file"), changes_in_words(old, new), lambda: use(new)
        )

    def check_release(self, recipe: Recipe) -> None:
        if self._released_only and not release_of(self._directory.log, recipe):
            cure = (
                phrase("Get the newer file.")
                if self.is_superseded(recipe)
                else phrase("Have the file released first.")
            )
            raise InputError(sentences(standing_of(self._directory.log, recipe), cure))

    def is_superseded(self, recipe: Recipe) -> bool:
        """Say whether this version was released once, and another version since."""
        return self._released_only and is_superseded(self._directory.log, recipe)

    def remarks_on_limits(self, part: str) -> list[str]:
        """Remark on limits that differ from the last bearing's, if the revision does not."""
        if (revision := self.recipes[part].revision) is None:
            return []
        last: dict[str, Result] = {}
        for findings in (record.findings for record in self._directory.recent(part)):
            if findings.revision != revision:
                break
            if not findings.imported_from:
                last = {result.name: result for result in findings.results} | last
        return [
            phrase(
                "{label}: the limits were {old}, and are now {new}. "
                "The revision is still {revision}.",
                label=now.label,
                old=was.limits,
                new=now.limits,
                revision=revision,
            )
            for stage in self.stages(part)
            for now in stage.characteristics
            if (was := last.get(now.name)) and (was.lower, was.upper) != (now.lower, now.upper)
        ]


def _who_released(entry: Entry[PartReleased]) -> str:
    name = entry.event.by
    second = entry.event.second
    day = moment(figures.local(entry.time))
    if second:
        return phrase(
            "Released by {name} and {second} on {day}.", name=name, second=second, day=day
        )
    return phrase("Released by {name} on {day}.", name=name, day=day)
