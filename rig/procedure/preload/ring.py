"""The preload is set by a threaded ring, which is turned in and locked."""

import math

from rig.errors import InputError
from rig.procedure.preload.method import LOOSER, Method, PreloadSetting
from rig.procedure.view import Field, Prompt
from rig.setup.parts.wire_race import THICKEST_STACK, Ring
from rig.setup.units import parse_number
from rig_text import figure, phrase, phrase_in, sentences

_SET = phrase_in("threaded ring", "Set")


class RingMethod(Method):
    other = phrase("Other angle")
    question = phrase("How far in from its mark is the threaded ring?")
    entry = Field(phrase("Degrees"), "setting", "deg")
    example = phrase("Type the whole angle from the mark, like 75.")
    tools = (phrase("key for the grub screw"),)

    def __init__(self, ring: Ring, diameter: float | None) -> None:
        self._ring = ring
        self._diameter = diameter

    def show(self, mm: float) -> str:
        return figure(f"{self._degrees(mm):.0f}°")

    def opening(self, key: str) -> None:
        """The grub screw is part of the instruction to turn."""

    def loose(self, present: PreloadSetting | None, *, further: bool = False) -> float:
        degree = self._ring.pitch / 360
        mm = (present.mm if present and further else self._ring.start) - LOOSER
        return max(0, round(mm / degree)) * degree

    def was_it_done(self, wanted: PreloadSetting, present: PreloadSetting | None) -> str | None:
        travel = wanted.mm - (present.mm if present else 0.0)
        angle = self.show(abs(travel))
        if travel >= 0:
            return phrase("Was the threaded ring turned in by {angle}?", angle=angle)
        return phrase("Was the threaded ring turned out by {angle}?", angle=angle)

    def fit(self, key: str, wanted: PreloadSetting, present: PreloadSetting | None) -> Prompt:
        travel = wanted.mm - (present.mm if present else 0.0)
        angle = self.show(abs(travel))
        if travel >= 0:
            title = phrase("Turn the threaded ring in by {angle}", angle=angle)
            way = phrase("On a right-hand thread, turn clockwise.")
        else:
            title = phrase("Turn the threaded ring out by {angle}", angle=angle)
            way = phrase("On a right-hand thread, turn anticlockwise.")
        lines = [
            phrase("Loosen the grub screw.")
            if present
            else phrase("Start at the zero mark, the line across threaded ring and housing."),
            way,
        ]
        if self._diameter:
            arc = self._degrees(abs(travel)) / 360 * math.pi * self._diameter
            lines.append(
                phrase(
                    "That is {arc} along the edge, at Ø {diameter}.",
                    arc=figure(f"{arc:.1f} mm"),
                    diameter=figure(f"{self._diameter:g} mm"),
                )
            )
        if present:
            lines.append(
                phrase(
                    "The ring is then {angle} in from its zero mark.", angle=self.show(wanted.mm)
                )
            )
        return Prompt(key, title, tuple(lines), enter=_SET)

    def read_back(self, key: str, chosen: PreloadSetting) -> Prompt:
        title = phrase("Is the threaded ring {angle} in from its mark?", angle=self.show(chosen.mm))
        line = phrase("Confirm when the threaded ring is at that angle.")
        return Prompt(key, title, (line,), enter=_SET)

    def secure(self, key: str) -> Prompt:
        line = phrase(
            "Locking can move the ring, so the resistance is measured with the screw locked."
        )
        return Prompt(key, phrase("Lock the grub screw"), (line,))

    def parse(self, text: str, present: PreloadSetting | None) -> PreloadSetting:
        mm = (
            parse_number(text.strip().removesuffix("°").removesuffix("deg"))
            / 360
            * self._ring.pitch
        )
        if not 0 <= mm <= THICKEST_STACK:
            allowed = phrase("The angle must be from 0 to {most}.", most=self.show(THICKEST_STACK))
            raise InputError(sentences(allowed, self.example))
        return PreloadSetting(mm)

    def _degrees(self, mm: float) -> float:
        return mm / self._ring.pitch * 360
