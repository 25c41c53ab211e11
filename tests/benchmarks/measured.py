"""Runs a command and measures it."""

import statistics
import subprocess
import sys
import time

from tests.terminal import Terminal

# The peak memory of a process starts at that of its parent, so a small process is the parent.
_LAUNCHER = """
import os, sys, time
no_output = [(os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)]
began = time.perf_counter()
child = os.posix_spawnp(sys.argv[1], sys.argv[1:], os.environ, file_actions=no_output)
_, status, usage = os.wait4(child, 0)
print(time.perf_counter() - began, usage.ru_maxrss / 1000)
sys.exit(os.waitstatus_to_exitcode(status))
"""


def seconds_and_megabytes(*command):
    launch = [sys.executable, "-S", "-c", _LAUNCHER, *map(str, command)]
    launched = subprocess.run(launch, stdout=subprocess.PIPE, check=True)
    seconds, megabytes = map(float, launched.stdout.split())
    return seconds, megabytes


def seconds_to_frame(text, *command):
    """Until `text` reaches a real terminal."""
    seen = []

    def look(chunk):
        if text.encode() in chunk:
            seen.append(time.perf_counter())

    with Terminal(command, on_output=look) as terminal:
        terminal.sees(text)
    return (seen[0] if seen else time.perf_counter()) - terminal.began


def medians(*measures, rounds=7):
    """They take turns, so that a busy moment hits them alike."""
    taken = [[measure() for measure in measures] for _ in range(rounds)]
    return [statistics.median(column) for column in zip(*taken, strict=True)]
