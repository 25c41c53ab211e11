"""Each page at two sizes of log, and a bench that saves while 20 readers browse."""

import argparse
import statistics
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from urllib.request import urlopen

from tests.bench import Bench
from tests.benchmarks.bench_log import compare, save_step
from tests.log.filled import fill
from tests.log.rows import job_rows
from tests.web.serving import serving

PAGES = {
    "Front page": "",
    "Search": "search?q=S000040",
    "Part of a name": "search?q=perato",
    "Held": "held",
    "Records": "records",
    "Of a verdict": "records?verdict=fail",
    "Of an order": "records?order=WO-7",
    "Of past days": "records?until=2020-01-01",
    "Certificate": "certificate?serial=S000040",
    "Charts, kept": "charts?part=P-400",
    "Of a prefix": "search?q=S00004",
    "Times": "times",
    "Gauge": "gauge?gauge=DG-0",
}


def fetch(page, address):
    began = time.perf_counter()
    with urlopen(address + page) as response:
        response.read()
    return time.perf_counter() - began


def while_browsing(bench, address):
    def browse():
        while not stop.is_set():
            for page in PAGES.values():
                fetch(page, address)

    def saves():
        return [time.sleep(0.02) or save_step(bench) for _ in range(200)]

    stop, quiet = threading.Event(), saves()
    with ThreadPoolExecutor(20) as pool:
        readers = [pool.submit(browse) for _ in range(20)]
        busy = saves()
        stop.set()
    for reader in readers:
        reader.result()  # a page that failed ends the benchmark
    assert bench.runner.unsaved is None
    ratio = statistics.median(busy) / statistics.median(quiet)
    print(f"Saving with 20 readers: {ratio:.1f} times as long, {1000 * max(busy):.0f} ms at most")


def measure(logs):
    with ExitStack() as stack:
        addresses = [stack.enter_context(serving(log)) for log in logs]
        for address in addresses:
            fetch(PAGES["Certificate"], address)
        compare("Charts, drawn", partial(fetch, "charts?part=P-400-1"), addresses, rounds=1)
        for title, page in PAGES.items():
            compare(title, partial(fetch, page), addresses)
        while_browsing(stack.enter_context(Bench(logs[1], serial="browsed")), addresses[1])


def main(folder, bearings):
    with Bench(folder / "template.db") as bench:
        template = job_rows(bench.log, bench.work("1").subject.job)
    logs = [folder / "small.db", folder / "large.db"]
    for log, count in zip(logs, (bearings // 10, bearings), strict=True):
        fill(log, template, count, parts=20)
    measure(logs)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bearings", type=int, default=100_000)
    with tempfile.TemporaryDirectory() as name:
        main(Path(name), parser.parse_args().bearings)
