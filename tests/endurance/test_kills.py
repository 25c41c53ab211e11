"""`rig demo --auto` is killed again and again on one log. `make endurance` does it 200 times."""

import json
import random
import subprocess
import time

import pytest

from rig.log.bench.store import BenchLog
from rig.log.verify import verify
from tests.bench import RIG, records_in, rig
from tests.log.rows import rows_of


@pytest.mark.long
def test_every_printed_result_outlives_a_kill_and_work_resumes(log, effort):
    rng, printed = random.Random(7), []
    command = [*RIG, "demo", "--auto", "--mishaps", "--count", "1000", "--json", "--log", log]
    for kill in range(effort(long=10, full=200)):
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as demo:
            # Every second kill comes during the work, however slowly this computer starts.
            output = demo.stdout.readline() if kill % 2 else b""
            time.sleep(rng.uniform(0, 0.6 if kill % 2 else 1.2))  # the random moment
            demo.kill()
            output += demo.stdout.read()
            assert demo.stderr.read() == b""
        printed += map(json.loads, output.splitlines())
        if log.exists():
            stored = list(
                map(json.loads, rig("log", "list", "--json", "--log", log).stdout.splitlines())
            )
            hashes = {row["hash"]: row.items() for row in stored}
            assert [row for row in printed if not hashes[row["hash"]] <= row.items()] == []
    assert len(printed) >= effort(long=5, full=100)  # else the test would prove nothing
    assert rig("demo", "--auto", "--log", log).returncode == 0
    with BenchLog(log) as store:
        assert (
            verify(store.table.chain(), store.table.last_seq()).problems,
            store.open_jobs(),
        ) == ([], [])
        assert list(rows_of(store, "resumed"))
        assert len(list(rows_of(store, "parked"))) >= effort(long=0, full=3)
    serials = [record.subject.serial for record in records_in(log)]
    assert serials == [f"DEMO-{number + 1:04}" for number in range(len(serials))]
