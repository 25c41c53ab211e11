"""A bearing is pulled at all of its positions, outside any job and with no log."""

from datetime import UTC, datetime

from rig.log.model.events import Entry
from rig.log.model.records import Subject
from rig.log.model.steps import Pulled
from rig.procedure.gauges.station import Station
from rig.procedure.resistance.next_pull import (
    goes_on,
    next_request,
    pull_step,
)
from rig.procedure.resistance.pull import PullRequest
from rig.procedure.resistance.pulls import Pulls
from rig.procedure.resistance.spec import ResistanceSpec
from rig.procedure.step import Step

_NOBODY = Subject("", "", "", False)


class PullRound:
    def __init__(self, key: str, station: Station, spec: ResistanceSpec) -> None:
        self._key = key
        self._station = station
        self._spec = spec
        self._entries: list[Entry[Pulled]] = []

    @property
    def pulls(self) -> Pulls:
        return Pulls(self._entries, self._spec)

    def first_step(self) -> Step:
        """Forget any earlier pulls, and begin again."""
        self._entries = []
        return pull_step(self._key, self._station, PullRequest(self._spec))

    def step_after(self, pulled: Pulled) -> Step | None:
        """Add a pull. Give the next step, or None once the whole ring is measured."""
        number = len(self._entries) + 1
        self._entries.append(Entry(pulled, _NOBODY, "", number, datetime.now(UTC), ""))
        pulls = self.pulls
        if goes_on(pulls, ()) or pulls.combined.partial:
            return pull_step(self._key, self._station, next_request(pulls, follows=True))
        return None
