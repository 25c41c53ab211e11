"""A dial must prove that it touches the part, before a reading that hardly moves is believed."""

from collections.abc import Callable, Sequence

from rig.measure.contact import NEVER_MOVES, OUT_OF_TRAVEL, ContactProof
from rig.procedure.gauges.station import Station
from rig.procedure.step import Outcome, Step, choose
from rig.procedure.view import Dials, Prompt
from rig.setup.roles import gauge_name
from rig_drivers.readings import Reading, Report
from rig_text import phrase

_COARSE = 0.005  # mm a digit
_FEW_DIGITS = 10  # in the limit

HAD_ROOM = phrase(
    "The readings had a flat top twice. "
    "The operator confirmed that the dial gauge was in the middle of its travel."
)


def ask_for_room(key: str, role: str, refuse: Outcome, accept: Callable[[], Outcome]) -> Step:
    """Ask if the dial has room to move. A part with a flat top would else be refused for ever."""
    return choose(
        f"{key}.flat",
        phrase("{gauge}: can the tip move both ways?", gauge=gauge_name(role)),
        [
            phrase("The readings have a flat top again. The tip may be at the end of its travel."),
            phrase("Check that the tip is pushed in halfway, and that you can push it further."),
        ],
        (phrase("No, I will set up the dial gauge again"), lambda: refuse),
        (phrase("Yes, the tip can move both ways. The part is flat there"), accept),
    )


class Contacts:
    """A coarse dial proves its contact at once. Any other does so only after a doubtful reading."""

    def __init__(self, station: Station, limits: dict[str, float], *, first: bool = True) -> None:
        self._station = station
        self._limits = limits
        self._first = first
        self._proofs = {role: ContactProof() for role in limits}
        self._doubted: set[str] = set()
        self._flat: set[str] = set()

    def hear(self, role: str, report: Report) -> None:
        if role in self._proofs and isinstance(report, Reading):
            resolution = self._station.gauges[role].resolution("mm")
            self._proofs[role].add(report.time, report.value, resolution)

    def touches(self, role: str) -> bool:
        """Whoever reads a dial by eye sees its tip, once asked to look."""
        if not self._station.gauges[role].live:
            return role in self._doubted
        return self._proofs[role].proven

    def learn_from(self, role: str, problems: Sequence[str]) -> None:
        if NEVER_MOVES in problems:
            self._doubted.add(role)
            self._proofs[role] = ContactProof()

    def flat_again(self, role: str, problems: Sequence[str]) -> bool:
        before = role in self._flat
        if OUT_OF_TRAVEL in problems:
            self._flat.add(role)
        return before and OUT_OF_TRAVEL in problems

    @property
    def unproven(self) -> list[str]:
        return [role for role in self._limits if self._needs_proof(role) and not self.touches(role)]

    def prompt(self, key: str, lines: Sequence[str], picture: Dials) -> Prompt | None:
        if not (roles := self.unproven):
            return None
        if len(roles) > 1:
            title = phrase("Slip a strip of paper under the tip of each dial gauge")
        elif roles == ["radial"]:
            title = phrase("Slip a strip of paper under the radial dial gauge's tip")
        else:
            title = phrase("Slip a strip of paper under the axial dial gauge's tip")
        how = phrase("Then pull the paper out. This proves that the tip touches the part.")
        fell = phrase(
            "The reading fell. If this dial gauge counts down when its tip is lifted, "
            "use the paper once more."
        )
        warnings = (fell,) if any(self._proofs[role].dips for role in roles) else ()
        return Prompt(
            f"{key}.contact", title, (how, *lines), None, picture=picture, warnings=warnings
        )

    def _needs_proof(self, role: str) -> bool:
        gauge = self._station.gauges[role]
        digit = gauge.resolution("mm")
        coarse = digit >= _COARSE and self._limits[role] <= _FEW_DIGITS * digit
        return role in self._doubted or (self._first and coarse and gauge.live)
