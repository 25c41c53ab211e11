"""The `rig` command. A command's module is imported only when it is used."""

import gc
import logging
import os
import sys
from importlib import import_module
from typing import Annotated, Any, ClassVar

import typer

from rig.cli import process
from rig.cli.help import HeadedGroup
from rig.cli.options import Verbose
from rig.errors import InputError

# Each is a module in this package, with a function of its name or with an `app` of subcommands.
_COMMANDS = {
    "Start here": {
        "demo": "Try the program on simulated instruments.",
        "init": "Write your bench file and your part file.",
        "run": "Work at the bench.",
    },
    "At the bench": {
        "gauge-check": "Test the gauges with known weights and gauge blocks.",
        "label": "Write or print a bearing's label.",
    },
    "Setting up": {
        "check": "Look for mistakes in a bench file or a part file.",
        "probe": "Find out which instruments are connected.",
        "read": "Show an instrument's readings.",
        "teach": "Measure good bearings, to find a part's target.",
        "translate": "Start or update a translation.",
        "diagnose": "Collect what a report of a fault needs.",
    },
    "Quality": {
        "log": "Find, correct, back up and sync the records.",
        "report": "Write a certificate, or a lot's report.",
        "export": "Export records as CSV, XLSX, JSON or DFQ.",
        "spc": "Draw control charts, and give the capability.",
        "gauge-study": "Find how much operators and gauges scatter (R&R).",
        "release": "Release a part file for work.",
        "validate": "Test this installation, and print the result for an audit.",
    },
    "The plant": {
        "serve": "Show the log in a browser.",
        "people": "Say who may do what.",
    },
    "Engineering": {
        "sim": "Serve a simulated bench, for tests.",
        "analyse": "Analyse a saved trace.",
        "calc": "Do the makers' calculations.",
        "catalogue": "Show the makers' tables.",
    },
}


def _without_passwords(message: str) -> str:
    from rig.diagnostics import without_passwords

    return without_passwords(message)


def _load(name: str) -> Any:
    module = import_module(f"rig.cli.{name.replace('-', '_')}")
    if (holder := getattr(module, "app", None)) is None:
        holder = typer.Typer(add_completion=False, rich_markup_mode=None)
        holder.command(name)(getattr(module, name.replace("-", "_")))
    command = typer.main.get_command(holder)
    for one in getattr(command, "commands", {}).values():  # else a list of them cuts each short
        one.short_help = " ".join((one.help or "").partition("\n\n")[0].split())
    return command


class _Commands(HeadedGroup):
    headings: ClassVar = {heading: list(group) for heading, group in _COMMANDS.items()}

    def resolve_command(self, ctx: Any, args: list[str]) -> Any:
        name, _, rest = super().resolve_command(ctx, args)
        return name, name and _load(name), rest

    def invoke(self, ctx: Any) -> Any:
        from rig.diagnostics import print_remarks

        print_remarks()
        try:
            return super().invoke(ctx)
        except Exception as error:
            # A usage error quotes the argument, which may be a server's URL in the wrong place.
            if isinstance(message := getattr(error, "message", None), str):
                error.message = _without_passwords(message)  # type: ignore[attr-defined]
            raise


app = typer.Typer(
    cls=_Commands,
    help="Guides bearing assembly, reads the gauges and keeps the quality log.",
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for _group in _COMMANDS.values():
    for _name, _summary in _group.items():
        app.command(_name, help=_summary)(lambda: None)


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"bearing-rig {version('bearing-rig')}")
        raise typer.Exit


@app.callback()
def _choose_log(
    log: Annotated[
        str | None, typer.Option(metavar="PATH", help="The log, for any command.")
    ] = None,
    _verbose: Verbose = False,
    _version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    if log:
        os.environ["RIG_LOG"] = log


def main() -> None:
    process.tune_process()
    try:
        with process.prepared_streams(), process.stopping_in_order():
            app()
    except InputError as error:
        print(f"rig: {_without_passwords(str(error))}", file=sys.stderr)
        sys.exit(2)
    except Exception:
        logging.getLogger(__name__).exception("The program failed")
        raise
    finally:
        gc.freeze()  # else the exit searches every imported object for garbage
