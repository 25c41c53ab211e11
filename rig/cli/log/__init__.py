"""`rig log`. A subcommand's module is imported only when it is used."""

from importlib import import_module
from typing import Any, ClassVar

import typer

from rig.cli.help import HeadedGroup

# Each subcommand has its module in this package, and its function there.
_COMMANDS = {
    "Start here": {
        "list": "records.list_records",
        "show": "records.show",
        "status": "status.status",
    },
    "At the bench": {"history": "history.history", "shims": "work.shims"},
    "Setting up": {"backup": "care.backup", "import": "importing.import_sheet"},
    "Quality": {
        "yield": "yields.show_yield",
        "correct": "amend.correct",
        "void": "amend.void",
        "concede": "amend.concede",
        "settle": "amend.settle",
        "verify": "care.verify",
    },
    "The plant": {"sync": "care.sync", "restore": "care.restore", "changes": "changes.changes"},
    "Engineering": {"advice": "work.advice", "compare": "work.compare", "times": "work.times"},
}
_FUNCTIONS = {name: place for group in _COMMANDS.values() for name, place in group.items()}


class _Commands(HeadedGroup):
    headings: ClassVar = {heading: list(group) for heading, group in _COMMANDS.items()}

    def get_command(self, ctx: Any, cmd_name: str) -> Any:
        if cmd_name not in _FUNCTIONS:
            return None
        module, _, function = _FUNCTIONS[cmd_name].partition(".")
        holder = typer.Typer(add_completion=False, rich_markup_mode=None)
        holder.command(cmd_name)(getattr(import_module(f"{__name__}.{module}"), function))
        return typer.main.get_command(holder)


app = typer.Typer(
    cls=_Commands,
    help="The quality log.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
)
for _name in _FUNCTIONS:
    app.command(_name)(lambda: None)
