"""The lists of commands can be taken in at a glance."""

import re

import pytest
import typer

from rig.cli import log, main
from tests.cli.command import command


@pytest.mark.parametrize(
    ("words", "app", "first"),
    [([], main.app, ["demo", "init", "run"]), (["log"], log.app, ["list", "show", "status"])],
)
def test_each_command_is_listed_once_and_a_newcomers_come_first(words, app, first):
    listed = re.findall(r"^  ([a-z][a-z-]+)  +[A-Z]", command(*words, "--help").out, re.M)
    assert sorted(listed) == sorted(typer.main.get_command(app).commands)
    assert listed[:3] == first
