"""Random actions, faults and restarts never get a bearing a pass that it has not earned."""

from collections import Counter

import pytest

from rig.procedure.gauges.station import Station
from tests.bench import PART
from tests.endurance.random_work import (
    LiveWork,
    OwnStepsAndWrenchWork,
    OwnStepsWork,
    Work,
    WrenchWork,
)
from tests.parts import GRINDING, RING, SLEWING_RING

MOVES = 40  # in each history
FOUR_SCREWS = PART.replace("screws = 12", "screws = 4")
CASES = {
    "shims": (PART, Work),
    "threaded-ring": (RING, Work),
    "grinding": (GRINDING, Work),
    "slewing-ring": (SLEWING_RING, Work),
    "shims-live-gauge": (PART, LiveWork),
    "shims-wrench": (FOUR_SCREWS, WrenchWork),
    "slewing-ring-wrench": (SLEWING_RING, WrenchWork),
    "shims-own-steps": (PART, OwnStepsWork),
    "shims-own-steps-wrench": (FOUR_SCREWS, OwnStepsAndWrenchWork),
}


@pytest.mark.parametrize(("part", "kind"), CASES.values(), ids=CASES)
def test_no_pass_without_valid_measurements_after_the_last_change(
    part, kind, effort, tmp_path, monkeypatch
):
    monkeypatch.setattr(Station, "listen", lambda *_: None)  # the history sends all readings
    happened = Counter()
    for seed in range(effort(quick=1, long=8, full=96)):
        with kind(tmp_path / f"{seed}.db", part, seed) as work:
            try:
                work.play(MOVES)
            except Exception as error:
                error.add_note("\n".join([f"The history of seed {seed}:", *work.story]))
                raise
        happened += work.happened
    # Without these the test would prove nothing. One history is too short for the rare events.
    assert happened["pass"] >= effort(quick=1, long=4, full=48)
    for event in kind.must_happen:
        assert happened[event] >= effort(quick=0, long=2, full=12), event
