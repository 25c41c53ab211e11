"""`rig log`

All these modules load for any of the subcommands. So a module that is slow to load, and that only
one subcommand needs, is imported in that subcommand's function.
"""

from typing import ClassVar

import typer

from rig.cli.help import HeadedGroup
from rig.cli.log import amend, care, changes, history, importing, records, status, work, yields


class _Commands(HeadedGroup):
    headings: ClassVar = {
        "Start here": ("list", "show", "status"),
        "At the bench": ("history", "shims"),
        "Setting up": ("backup", "import"),
        "Quality": ("yield", "correct", "void", "concede", "settle", "verify"),
        "The plant": ("sync", "restore", "changes"),
        "Engineering": ("advice", "compare", "times"),
    }


app = typer.Typer(
    cls=_Commands,
    help="The quality log.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
)
app.command("list")(records.list_records)
app.command()(records.show)
app.command()(status.status)
app.command()(changes.changes)
app.command("yield")(yields.show_yield)
app.command()(work.times)
app.command()(work.shims)
app.command()(work.compare)
app.command()(work.advice)
app.command("import")(importing.import_sheet)
app.command()(history.history)
app.command()(care.verify)
app.command()(care.backup)
app.command()(care.sync)
app.command()(care.restore)
app.command()(amend.correct)
app.command()(amend.void)
app.command()(amend.concede)
app.command()(amend.settle)
