"""The options with which a person signs, and the question for a PIN."""

import getpass
from typing import TYPE_CHECKING, Annotated

import typer

from rig.cli import options
from rig.cli.questions import has_terminal
from rig.errors import InputError
from rig.standard_input import line_of_input

if TYPE_CHECKING:
    from rig.log.model.people import Role, Signature
    from rig.log.reader import Reader

By = Annotated[
    str, typer.Option("--by", "--name", help="The person who is responsible: a name or a badge.")
]
Second = Annotated[str | None, typer.Option(metavar="NAME", help="A second person who signs too.")]


def ask_secret(question: str) -> str:
    """Never an option, since the shell would keep it. A script gives it as a line of input."""
    try:
        line = getpass.getpass(f"{question}: ") if has_terminal() else line_of_input()
    except EOFError:
        line = ""
    if not line.strip():
        raise InputError(f"{question}: is needed. Type it, or give it as a line of input.")
    return line.strip()


def ask_pin(name: str) -> str:
    return ask_secret(f"PIN of {name}")


def names(by: str, second: str | None) -> tuple[str, str | None]:
    return options.text("--by", by), None if second is None else options.text("--second", second)


def signature(log: "Reader", role: "Role", by: str, second: str | None) -> "Signature":
    from rig.log.rules.people import sign

    return sign(log, role, *names(by, second), ask_pin)
