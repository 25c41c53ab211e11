"""Another program drives the bench through lines of JSON."""

import json
import subprocess

from tests.bench import TYPED_BENCH

ANSWERS = {"serial": "A-1", "resistance": "40", "lowest": "0", "highest": "0.02", "confirm": ""}


def wired(port):
    return TYPED_BENCH.replace('"manual"\nunit = "N"', f'"mark10"\nport = {json.dumps(port)}')


class Program:
    def __init__(self, process):
        self.process = process

    def send(self, line):
        self.process.stdin.write(
            (line if isinstance(line, bytes) else json.dumps(line).encode()) + b"\n"
        )
        self.process.stdin.flush()
        return self.until_a_prompt()

    def until_a_prompt(self):
        events = []
        while not events or events[-1]["event"] != "prompt":
            events.append(json.loads(self.process.stdout.readline()))
        return events


def start(words):
    return subprocess.Popen(
        words, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE
    )
