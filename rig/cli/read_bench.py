"""`rig read --bench` shows all the connected gauges of a bench, as the bench itself reads them."""

import json
import sys
import time
from pathlib import Path

from rig.cli.traffic import as_keys, as_text
from rig.errors import InputError
from rig.procedure.gauges.station import BenchGauge, Station
from rig.setup.bench import load_bench
from rig_drivers.readings import Reading

_EVERY = 0.25  # seconds


def read_bench(path: Path, count: float, timeout: float, as_json: bool) -> list[str]:
    """Print `count` readings of each gauge. Say which gauges gave none for too long, and why."""
    bench = load_bench(path)
    if not bench.instruments:
        raise InputError(f"{path}: has no connected gauge. Its values are typed during `rig run`.")
    with Station(bench) as station:
        station.listen(station.gauges)
        gauges = {role: station.gauges[role] for role in bench.instruments}
        for role in sorted(station.gauges.keys() - gauges.keys()):
            print(f"{role}: is not connected, so it is not shown.", file=sys.stderr)
        for role in (role for role, gauge in gauges.items() if gauge.keyed):
            print(f"{role}: sends only when it is used, or its key is pressed.", file=sys.stderr)
        # With a live gauge on the bench, nobody has to press a key for the command to end.
        awaited = [role for role, gauge in gauges.items() if gauge.live] or list(gauges)
        left = dict.fromkeys(gauges, count)
        heard_at = dict.fromkeys(awaited, time.perf_counter())
        troubles: dict[str, str] = {}
        failures = []
        while any(left[role] for role in awaited):
            time.sleep(_EVERY)
            latest = {role: one for role, one in station.drain() if isinstance(one, Reading)}
            now = time.perf_counter()
            for role, gauge in gauges.items():
                trouble = gauge.view().trouble
                if trouble and trouble != troubles.get(role):
                    print(f"{role}: {trouble}", file=sys.stderr)
                troubles[role] = trouble
                if left[role] and role in latest:
                    _print(gauge, latest[role], as_json)
                    left[role] -= 1
                    heard_at[role] = now
                elif left[role] and gauge.live and now > heard_at[role] + timeout:
                    failures.append(f"no reading from [{role}] for {timeout:g} s. {trouble}")
                    left[role] = 0
    return failures


def _print(gauge: BenchGauge, reading: Reading, as_json: bool) -> None:
    role = gauge.setup.role
    lever = gauge.setup.metrology.lever
    if as_json:
        print(json.dumps({"role": role, **as_keys(reading, lever)}), flush=True)
    else:
        print(f"{role:11} {as_text(reading, lever)}", flush=True)
