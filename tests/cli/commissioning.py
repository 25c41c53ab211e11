"""This person does a gauge check on a practice bench, and knows only what the screen shows."""

import re

from tests.cli.command import command


def commission(*options, corrects=True, has_display=True, has_reference=True):
    def answer(screen):
        assert len(screen) < 20_000, screen[-1000:]
        question = screen.rpartition("\n")[2].rpartition(": ")[0].rpartition(": ")[2]
        seen = re.findall(r"SIMULATED: .* shows (.*)\.\n", screen)
        if question.startswith("Type 1"):
            return "1" if corrects else "2"
        if question.startswith(("Its size", "Its mass")):
            is_a_dial = screen.rfind("feeler") > screen.rfind("known weight")
            return ("0.5 mm" if is_a_dial else "2 kg") * has_reference
        if question.startswith("The number"):
            return seen[-1] * has_display
        return seen[-1] if question.startswith(("Length", "Reading")) else ""

    return command("gauge-check", *options, stdin=answer)
