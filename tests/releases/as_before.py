"""Answers requests under either release, without the changes that are made on purpose.

Each line of input is a JSON list: a folder, and the words of a command. Each line of output is a
JSON list of the objects that the command has printed.
"""

import io
import json
import logging
import os
import sys
from contextlib import redirect_stdout

import interruptions
import resume_everywhere

import rig.log
from rig.adjust import stacks
from rig.cli.main import app
from rig.demo.mishaps import Mishap

del Mishap.kinds[24:]  # the last release has only these slips
stacks._MOST_SPARE = 0  # it always chose the fewest shims

OWN_COMMANDS = {
    "where": lambda: print(json.dumps(rig.log.__file__)),
    "resume-everywhere": resume_everywhere.main,
    "interruptions": interruptions.main,
}


def run(words):
    if words[0] in OWN_COMMANDS:
        OWN_COMMANDS[words[0]](*words[1:])
        return
    try:
        app(words)
    except SystemExit as end:
        if end.code:
            raise


if __name__ == "__main__":
    logging.disable()
    for line in sys.stdin:
        folder, *words = json.loads(line)
        os.chdir(folder)
        with redirect_stdout(io.StringIO()) as printed:
            run(words)
        print(json.dumps([json.loads(one) for one in printed.getvalue().splitlines()]), flush=True)
