"""This plugin gives other projects' tests a simulated bench. pytest loads it by itself."""

import os
from collections.abc import Callable, Generator, Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

import pytest

from rig_pytest import listeners

if TYPE_CHECKING:
    from rig.demo.standalone import SimulatedBench


@pytest.fixture
def simulated_bench(tmp_path_factory: pytest.TempPathFactory) -> Iterator["SimulatedBench"]:
    """Serve a force gauge, two dials and an encoder on real ports, with their bench file."""
    from rig.demo.examples import load_part_or_example
    from rig.demo.standalone import SimulatedBench

    folder = tmp_path_factory.mktemp("bench")
    recipe = load_part_or_example("lel4-400")
    with SimulatedBench(folder / "bench.toml", folder / "log.db", recipe) as bench:
        yield bench


@pytest.fixture
def simulate(request: pytest.FixtureRequest) -> Callable[..., Any]:
    """Give `rig.simulate`, with the paths of files taken from the folder of the test."""
    import rig

    def beside_the_test(part: Any, *, bench: Any = None, **more: Any) -> Any:
        part, bench = (
            request.path.parent / one if isinstance(one, str | os.PathLike) else one
            for one in (part, bench)
        )
        return rig.simulate(part, bench=bench, **more)

    return beside_the_test


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_call(item: pytest.Item) -> Generator[None, None, None]:
    """Add each bearing's dialogue to the report. pytest shows it only if the test has failed."""
    listeners.append(partial(item.add_report_section, "call", "bench dialogue"))
    yield
    listeners.pop()
