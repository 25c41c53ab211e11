"""The histories prove something only if they fail on a product that lacks one of its guards."""

import pytest

from tests.histories.guards import GUARDS
from tests.histories.history import HistoryFailedError, play
from tests.histories.invariants import BrokenPromiseError

pytestmark = [pytest.mark.long, pytest.mark.xdist_group("postgres")]


@pytest.mark.parametrize("name", GUARDS)
def test_a_history_fails_without_the_guard(name, url, monkeypatch):
    guard = GUARDS[name]
    play(guard.seed, url)
    guard.take_out(monkeypatch)
    with pytest.raises(HistoryFailedError) as failure:
        play(guard.seed, url)
    assert isinstance(failure.value.__cause__, BrokenPromiseError), failure.value
