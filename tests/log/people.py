"""These functions list a plant's people and act in their names."""

from rig.procedure.view import Action
from tests.cli.command import command

PINS = {"Manager 1": "135790", "Inspector 2": "246801", "Operator 7": "975310"}


def people(log, *words, by="Manager 1", pins=()):
    lines = "".join(f"{pin}\n" for pin in pins)
    return command("people", *words, "--by", by, "--log", log, stdin=lines)


def list_people(log, *demands):
    """Operator 7 has every role but manage. With a demand, everyone has a PIN."""
    for name, roles, badge in (
        ("Manager 1", "manage", "-"),
        ("Inspector 2", "concede, amend, release", "B-0002"),
        ("Operator 7", "assemble,concede,amend,release", "B-0007"),
        ("Operator 8", "assemble", "B-0008"),
    ):
        assert people(log, "set", name, "--roles", roles, "--badge", badge).code == 0
    for name in reversed(PINS) if "--pin" in demands else ():
        assert people(log, "pin", name, pins=[PINS[name]]).code == 0
    assert not demands or people(log, "demand", *demands, pins=[PINS["Manager 1"]]).code == 0


def signed(log, what, by, *more, pins=()):
    lines = "".join(f"{pin}\n" for pin in pins)
    return command(
        "log", what, "A-1", "--by", by, "--reason", "R", *more, "--log", log, stdin=lines
    )


def at_a_concession(bench):
    bench.type("A-1")
    bench.pull(40)
    bench.enter_until("runout.radial")
    bench.type(0, 0.06, 0, 0.02)
    bench.runner.act(Action.CONCEDE)
    return bench
