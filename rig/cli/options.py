"""Options that several commands share.

`rig --help` loads this module, so its functions import what they need when they are called.
"""

import inspect
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

import typer

from rig.errors import InputError
from rig.log.model.traceability import SEARCHED

Command = Callable[..., None]

USUAL_BENCH, USUAL_PART = Path("bench.toml"), Path("part.toml")  # as `rig init` names them


def _be_verbose(wanted: bool) -> bool:
    if wanted:
        from rig.diagnostics import be_verbose

        be_verbose()
    return wanted


def _examples() -> list[str]:
    from rig.demo.examples import example_names

    return example_names()


Json = Annotated[bool, typer.Option("--json", help="Print JSON.")]
Log = Annotated[
    str | None,
    typer.Option(
        "--log", metavar="PATH", help="The log. The default is RIG_LOG, or else the standard log."
    ),
]
Settings = Annotated[
    Path | None,
    typer.Option(
        metavar="FILE",
        help="The file with the issuer and logo. The default is RIG_SETTINGS, or else the "
        "standard file.",
    ),
]
Verbose = Annotated[
    bool,
    typer.Option("--verbose", callback=_be_verbose, help="Print details of what the program does."),
]
Plain = Annotated[
    bool, typer.Option("--plain", help="Print lines of text instead of the bench screen.")
]
LanguageCode = Annotated[
    str | None,
    typer.Option(
        "--language",
        metavar="CODE",
        help="The language, such as de for German. The default is RIG_LANGUAGE.",
    ),
]
Light = Annotated[bool, typer.Option("--light", help="Start with the light theme.")]
ExamplePart = Annotated[
    str,
    typer.Option(
        metavar="FILE", help="A part file, or the name of an example.", autocompletion=_examples
    ),
]
NewOrder = Annotated[str, typer.Option("--order", help="The work order. Give - for none.")]
NewLot = Annotated[
    str, typer.Option("--lot", help="The lot that the parts are from. Give - for none.")
]
Seed = Annotated[int, typer.Option(help="Chooses the simulated lot.")]
Part = Annotated[str | None, typer.Option(metavar="ID", help="Only this part.")]
Serial = Annotated[str | None, typer.Option(help="Only this serial number.")]
Verdict = Annotated[
    str | None, typer.Option(help="Only pass, fail, concession, abandoned or unjudged.")
]
Since = Annotated[
    str | None, typer.Option(metavar="YYYY-MM-DD", help="From this day on, in local time.")
]
Until = Annotated[
    str | None, typer.Option(metavar="YYYY-MM-DD", help="Up to and including this day.")
]
Everything = Annotated[
    bool, typer.Option("--all", help="Include all records, not just the latest.")
]
Voided = Annotated[bool, typer.Option("--voided", help="Include voided records.")]
_FILTERS = {
    "part": Part,
    "serial": Serial,
    "verdict": Verdict,
    "since": Since,
    "until": Until,
    "voided": Voided,
}


def text(option: str, written: str, longest: int = 80) -> str:
    from rig.setup.fields import clean_text

    try:
        return clean_text(written, longest)
    except InputError as error:
        raise InputError(f"{option}: {error}") from None


def filtered(*names: str) -> Callable[[Command], Command]:
    """Give a command the named record filters as options, and one for each traceability field.

    The command does not see these options. It gets them as one `Filter`, in its parameter `wanted`.
    """
    filters = [_filter_option(name, _FILTERS[name]) for name in names]
    for field in SEARCHED:
        option = Annotated[str | None, typer.Option(help=field.help)]
        filters.append(_filter_option(field.key, option))

    def decorate(command: Command) -> Command:
        signature = inspect.signature(command)
        own = [one for one in signature.parameters.values() if one.name != "wanted"]
        parameters = [*own, *filters]

        @wraps(command)
        def run(**given: Any) -> None:
            from rig.log.filters import record_filter

            chosen = {one.name: given.pop(one.name) for one in filters}
            command(wanted=record_filter(**chosen), **given)

        # Typer finds a command's options in these two attributes.
        run.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
        run.__annotations__ = {one.name: one.annotation for one in parameters}
        return run

    return decorate


def _filter_option(name: str, annotation: object) -> inspect.Parameter:
    default = False if annotation is Voided else None
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=annotation
    )
