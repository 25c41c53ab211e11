"""All that one history consists of: the truth, the plant's computers, and the story so far."""

from collections import defaultdict
from dataclasses import dataclass, field

from rig.log.held import HeldWatch
from tests.histories.plant import Plant
from tests.histories.shop import Shop
from tests.histories.truth import Chance, TrueBearing, TrueRules

MANAGER = "Manager"
INSPECTORS = ("Ida", "Ivo")
INSPECTORS_ROLES = ("concede", "amend")


@dataclass
class World:
    chance: Chance
    shop: Shop
    plant: Plant
    bearings: list[TrueBearing]
    rules: TrueRules = field(default_factory=TrueRules)
    story: list[str] = field(default_factory=list)
    watches: dict[str, HeldWatch] = field(default_factory=lambda: defaultdict(HeldWatch))

    def tell(self, step: str) -> None:
        self.story.append(step)

    def any_bearing(self) -> TrueBearing:
        """Most happens to the first, since faults need several moves on one bearing."""
        return self.bearings[0] if self.chance.happens(0.85) else self.bearings[1]

    def cast_doubt(self, bearing: TrueBearing, place: str) -> None:
        """Note that something was logged there that may rightly hold the bearing."""
        bearing.is_owed_a_release = False
        self.plant.note_news(place, bearing)
