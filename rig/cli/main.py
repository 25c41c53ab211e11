"""The `rig` command. A command's module is imported only when it is used."""

import gc
import logging
import os
import sys
from importlib import import_module
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from rig.cli import process
from rig.cli.options import Verbose
from rig.errors import InputError

# Each is a module in this package, with a function of its name or with an `app` of subcommands.
_COMMANDS = {
    "demo": "Try the bench on simulated instruments.",
    "run": "Work at a real bench.",
    "init": "Write a bench file and a part file.",
    "teach": "Measure good bearings, and make that a part's target.",
    "check": "Validate a bench or part file.",
    "release": "Release a part file for work.",
    "people": "Say who may do what.",
    "gauge-check": "Check the gauges against known weights and blocks.",
    "probe": "Find out which instruments are connected.",
    "read": "Print an instrument's readings.",
    "sim": "Serve a simulated bench, for tests.",
    "log": "List, verify, back up, correct and sync the quality log.",
    "report": "Write a certificate, or a lot's charts.",
    "label": "Write or print a bearing's label.",
    "serve": "Show the log in a browser.",
    "export": "Export records as CSV, XLSX, JSON or DFQ.",
    "spc": "Control charts and capability.",
    "gauge-study": "Gauge R&R by crossed ANOVA.",
    "analyse": "Analyse a saved trace.",
    "calc": "The makers' calculations.",
    "catalogue": "Show the makers' tables.",
    "translate": "Start or update a translation into another language.",
    "validate": "Test this installation, for an audit.",
    "diagnose": "Gather versions, settings and recent faults for a bug report.",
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


class _Commands(TyperGroup):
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
for _name, _summary in _COMMANDS.items():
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
