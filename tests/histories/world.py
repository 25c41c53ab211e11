"""All that one history consists of: the truth, the plant's computers, and the story so far."""

from dataclasses import dataclass, field

from tests.histories.plant import Plant
from tests.histories.shop import Shop
from tests.histories.truth import Chance, TrueBearing, TrueRules

# The procedure still passes a bad bearing after these moves. Switch them on once it does not.
# - In a rework that stays assembled, the wrench loosens a screw, or the technician says so.
# - A value is typed while it has no limit, and the part file gains one while the job is parked.
WITH_KNOWN_FAULTS_OF_THE_PROCEDURE = False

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

    def tell(self, step: str) -> None:
        self.story.append(step)

    def any_bearing(self) -> TrueBearing:
        """Most happens to the first, since faults need several moves on one bearing."""
        return self.bearings[0] if self.chance.happens(0.85) else self.bearings[1]

    def cast_doubt(self, bearing: TrueBearing, place: str) -> None:
        """Note that something was logged there that may rightly hold the bearing."""
        bearing.is_owed_a_release = False
        self.plant.note_news(place, bearing)
