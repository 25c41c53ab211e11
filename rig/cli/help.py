"""A long list of commands is shown under headings, by who uses them."""

from collections.abc import Mapping, Sequence
from typing import Any, ClassVar

from typer.core import TyperGroup


class HeadedGroup(TyperGroup):
    headings: ClassVar[Mapping[str, Sequence[str]]] = {}

    def format_options(self, ctx: Any, formatter: Any) -> None:
        """The commands come before the options, since a newcomer looks for them."""
        width = max(map(len, self.commands))
        for heading, names in self.headings.items():
            with formatter.section(heading):
                formatter.write_dl(
                    [(name.ljust(width), self._summary(ctx, name)) for name in names]
                )
        records = (option.get_help_record(ctx) for option in self.get_params(ctx))
        with formatter.section("Options"):
            formatter.write_dl([record for record in records if record])

    def _summary(self, ctx: Any, name: str) -> str:
        """Give the first sentence of the command's help."""
        command: Any = self.get_command(ctx, name)
        first, _, _ = " ".join(command.help.split()).partition(". ")
        return first.removesuffix(".") + "."
