"""`rig people`"""

import json
from collections.abc import Callable
from typing import Annotated

import typer
from msgspec.structs import replace

from rig.cli import options, signing
from rig.cli.questions import has_terminal
from rig.cli.signing import By, Second
from rig.errors import InputError
from rig.log.location import open_reader, open_writer
from rig.log.model.people import ROLES, SIGNED, Demands, Person, Role
from rig.log.reader import Reader
from rig.log.rules.people import list_person, rules_in, set_demands, sign_for_a_pin
from rig.log.rules.pins import hash_of
from rig.reports.rules import history_lines, history_rows, person_line, rule_lines, rules_row
from rig.setup.fields import choose
from rig.setup.languages import CODE, code_of

app = typer.Typer(
    help="List the people, and say who may do what.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
)
Name = Annotated[str, typer.Argument(help="The person's name, as records are to show it.")]
_NONE = ("", "-", "none")


@app.command("list")
def list_people(
    history: Annotated[bool, typer.Option("--history", help="List every change instead.")] = False,
    as_json: options.Json = False,
    log: options.Log = None,
) -> None:
    """List the people, their roles, and the rules for signing."""
    with open_reader(log) as reader:
        if as_json:
            rows = history_rows(reader) if history else [rules_row(reader)]
            lines = [json.dumps(row) for row in rows]
        elif history:
            lines = list(history_lines(reader))
        else:
            lines = list(rule_lines(reader))
    for line in lines:
        print(line)


@app.command("set")
def set_person(
    name: Name,
    by: By,
    roles: Annotated[
        str | None, typer.Option(help=f"Their roles, with commas: {', '.join(ROLES)}.")
    ] = None,
    badge: Annotated[
        str | None, typer.Option(help="The text that a scanner reads from their badge; - for none.")
    ] = None,
    language: Annotated[
        str | None,
        typer.Option(metavar="CODE", help="Their language at the bench, such as de; - for none."),
    ] = None,
    log: options.Log = None,
) -> None:
    """Add a person, or change their roles, badge or language.

    The first person must have the role manage.
    """
    chosen = None if roles is None else _roles("--roles", roles, ROLES)
    scan = None if badge is None or badge in _NONE else options.text("--badge", badge)
    code = None if language is None or language in _NONE else _language_code(language)

    def changed(person: Person) -> Person:
        if chosen is None and (person.left or not person.roles):
            raise InputError(f"--roles: is missing. Give some of these: {', '.join(ROLES)}.")
        person = person if badge is None else replace(person, badge=scan)
        person = person if language is None else replace(person, language=code)
        return person if chosen is None else replace(person, roles=chosen, left=False)

    _change(log, name, by, changed, may_be_new=True)


@app.command()
def remove(name: Name, by: By, log: options.Log = None) -> None:
    """Remove a person who has left. Their records stay, and their badge is free again."""
    _change(log, name, by, lambda person: replace(person, badge=None, pin=None, left=True))


@app.command()
def pin(name: Name, by: By, second: Second = None, log: options.Log = None) -> None:
    """Set a PIN, or replace a lost one. The command asks for the PIN, and never shows it."""
    with open_writer(log) as store:
        name = _listed(store, name).name
        signature = sign_for_a_pin(store, name, *signing.names(by, second), signing.ask_pin)
        hashed = hash_of(new := signing.ask_secret(f"New PIN of {name}"))
        if has_terminal() and signing.ask_secret("The new PIN again") != new:
            raise InputError("The two PINs differ. Nothing was changed. Try again.")
        list_person(store, name, signature, lambda person: replace(person, pin=hashed))
    print(f"{name} has a new PIN.")


@app.command()
def demand(
    by: By,
    pin: Annotated[
        str | None,
        typer.Option(
            metavar="ROLES", help=f"The roles that need a PIN: {', '.join(SIGNED)}; - for none."
        ),
    ] = None,
    second_person: Annotated[
        str | None,
        typer.Option(metavar="ROLES", help="The roles that need a second person; - for none."),
    ] = None,
    log: options.Log = None,
) -> None:
    """Say for which roles a PIN is needed, and for which a second person."""
    if pin is None and second_person is None:
        raise InputError("Give --pin or --second-person, such as --pin concede,amend.")
    with open_writer(log) as store:
        now = rules_in(store).demands
        demands = Demands(
            now.pin if pin is None else _roles("--pin", pin, SIGNED),
            now.second_person
            if second_person is None
            else _roles("--second-person", second_person, SIGNED),
        )
        set_demands(store, signing.signature(store, "manage", by, None), demands)
        print(*rule_lines(store), sep="\n")


def _change(
    log: str | None,
    name: str,
    by: str,
    changed: Callable[[Person], Person],
    *,
    may_be_new: bool = False,
) -> None:
    with open_writer(log, create=may_be_new) as store:
        name = options.text("NAME", name) if may_be_new else _listed(store, name).name
        person = list_person(store, name, signing.signature(store, "manage", by, None), changed)
        print(f"{store.name}: {person_line(person)}")


def _listed(reader: Reader, name: str) -> Person:
    person = rules_in(reader).person(options.text("NAME", name))
    if person is None or person.left:
        raise InputError(f"{name!r} is not in the list of people. See `rig people list`.")
    return person


def _language_code(written: str) -> str:
    """It need not be installed here, since a shop's own language may be only at its benches."""
    if not CODE.fullmatch(code := code_of(written)):
        raise InputError(
            f"--language: {written!r} is not the code of a language. Write it like de or pt_BR."
        )
    return code


def _roles(option: str, written: str, known: tuple[Role, ...]) -> tuple[Role, ...]:
    words = [word for word in written.lower().replace(",", " ").split() if word not in _NONE]
    try:
        chosen = {choose(word, known) for word in words}
    except InputError as error:
        raise InputError(f"{option}: {error}") from None
    return tuple(role for role in known if role in chosen)
