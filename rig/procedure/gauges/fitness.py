"""An instrument must be fit to judge a limit. This also says how far to trust its readings."""

from dataclasses import dataclass
from datetime import date

from rig.errors import InputError
from rig.log.model.steps import Window
from rig.measure.budget import LONGEST_STEP, resolves, systematic_uncertainty
from rig.procedure.gauges.station import BenchGauge, Station
from rig.setup.roles import table_of
from rig_text import figure, moment, phrase

SLOWEST_FOR_A_PULL = 1 / LONGEST_STEP  # readings a second
_DIVISIONS_IN_A_LIMIT = 2  # with fewer, a dial's last digit alone would decide the verdict


def usable_gauge(station: Station, role: str) -> BenchGauge:
    place = station.bench.place
    table = ".".join(table_of(role))
    if (gauge := station.gauges.get(role)) is None:
        raise InputError(
            f"{place}: this part needs [{table}]. Add that table; "
            'with driver = "manual" the technician types the readings.'
        )
    metrology = gauge.setup.metrology
    due = metrology.calibration_due
    if due and metrology.overdue == "refuse" and gauge.setup.is_overdue(date.today()):
        raise InputError(
            phrase(
                "{place}: [{table}] was due for calibration on {day}. "
                "Have the gauge calibrated, then enter the new calibration_due.",
                place=str(place),
                table=table,
                day=moment(due),
            )
        )
    return gauge


@dataclass(frozen=True)
class ResistanceGauge:
    """This is the resistance gauge with its lever, as it measures against one tolerance."""

    station: Station
    window: Window
    part_lever: float | None = None

    @property
    def gauge(self) -> BenchGauge:
        return self.station.gauges["resistance"]

    @property
    def encoder(self) -> BenchGauge | None:
        """Give the encoder that turns with the ring while it is pulled."""
        gauge = self.station.gauges.get("angle")
        follows = gauge and not gauge.typed and gauge.setup.metrology.follows_pulls
        return gauge if follows and self.window.unit == "Nm" else None

    @property
    def usual_lever(self) -> float | None:
        """Give the lever in mm, if a force is to be read on a ring."""
        return (
            (self.part_lever or self.gauge.setup.metrology.lever)
            if self.window.unit == "Nm"
            else None
        )

    @property
    def tools(self) -> list[str]:
        if "N" not in self.gauge.setup.measures:
            return [phrase("torque gauge")]
        mm = self.usual_lever
        lever = [phrase("lever ({length})", length=figure(f"{mm:g} mm"))] if mm else []
        return [phrase("spring scale") if self.gauge.typed else phrase("force gauge"), *lever]

    def lever(self, unit: str) -> float | None:
        """Give the lever in mm for readings in `unit`, or None if they need none."""
        if unit == self.window.unit:
            return None
        place = self.station.bench.place
        if unit != "N":
            raise InputError(
                f"{place}: this part is pulled straight. [resistance] must give a force."
            )
        if lever := self.usual_lever:
            return lever
        raise InputError(
            f"{place}: a force gauge needs a lever. Under [resistance] of the bench or the part, "
            'add the distance from the axis to the hook, like lever = "250 mm".'
        )

    def factor(self, unit: str) -> float:
        """Give the factor from a reading in `unit` to the unit of the tolerance."""
        lever = self.lever(unit)
        return 1.0 if lever is None else lever / 1000

    def systematic(self, resistance: float, unit: str) -> float:
        metrology = self.gauge.setup.metrology
        lever = self.lever(unit)
        factor = self.factor(unit)
        accuracy = metrology.accuracy
        if accuracy and accuracy.unit not in (unit, "%"):
            raise InputError(
                f"{self.station.bench.place}: the gauge reports {unit}, but its accuracy is in "
                f"{accuracy.unit}. Give the accuracy under [resistance] in {unit}."
            )
        play = metrology.lever_tolerance
        return systematic_uncertainty(
            resistance,
            self.gauge.resolution(unit) * factor,
            accuracy.at(resistance / factor) * factor if accuracy else 0.0,
            play.at(lever) / lever if play and lever else 0.0,
        )

    def check(self) -> None:
        """Check what is known so far. A gauge's unit and digits show only once it answers."""
        gauge = usable_gauge(self.station, "resistance")
        if self.encoder:
            usable_gauge(self.station, "angle")
        units = {gauge.reading.unit} if gauge.reading else gauge.setup.measures
        if len(units) > 1:
            return
        [unit] = units
        self._check_resolves(unit)

    def appraise(self) -> float | None:
        """Judge by the bench file alone. Give the share of the tolerance that is uncertain."""
        setup = self.gauge.setup
        metrology = setup.metrology
        stated = [one.unit for one in (metrology.accuracy, metrology.resolution) if one]
        likely = "N" if self.usual_lever else self.window.unit
        unit = next(u for u in (*stated, likely, *setup.measures) if u in setup.measures)
        settings = setup.instrument.settings if setup.instrument else {}
        place = self.station.bench.place
        load = self.window.upper / self.factor(unit)
        if (capacity := settings.get("capacity")) and capacity.value < load:
            cure = "a longer lever or a larger gauge" if self.lever(unit) else "a larger gauge"
            raise InputError(
                f"{place}: [resistance] has a capacity of {capacity}, but a good bearing needs "
                f"up to {load:.3g} {unit}. Use {cure}."
            )
        if 0 < (rate := settings.get("rate", 0)) < SLOWEST_FOR_A_PULL:
            raise InputError(
                f"{place}: [resistance] has a rate of {rate:g} readings a second, which is too "
                "slow for a pull. Raise rate to 10 or more."
            )
        self._check_resolves(unit)
        if not metrology.accuracy:
            return None
        return (
            4 * self.systematic(self.window.target, unit) / (self.window.upper - self.window.lower)
        )

    def _check_resolves(self, unit: str) -> None:
        window = self.window
        uncertainty = self.systematic(window.target, unit)
        if not resolves(uncertainty, window.lower, window.upper):
            raise InputError(
                f"{self.station.bench.place}: [resistance] cannot resolve the tolerance of "
                f"±{window.upper - window.target:.3g} {window.unit}: the gauge is uncertain by "
                f"±{2 * uncertainty:.3g}. Use a finer gauge, or a shorter or more exact lever."
            )


def check_dial(station: Station, role: str, limit: float) -> None:
    gauge = usable_gauge(station, role)
    resolution = gauge.resolution("mm")
    uncertainty = dial_uncertainty(gauge, limit)
    if resolution * _DIVISIONS_IN_A_LIMIT > limit or 2 * (uncertainty or 0.0) >= limit:
        raise InputError(
            f"{station.bench.place}: [{role}] cannot resolve a limit of {limit:g} mm: it reads to "
            f"{resolution:g} mm and is uncertain by ±{2 * (uncertainty or 0.0):.2g} mm. "
            "Check the gauge's unit, or use a finer one."
        )


def dial_share(gauge: BenchGauge, limit: float, lower: float | None) -> float | None:
    """Give the share of the tolerance that is uncertain, or None if the accuracy is not known."""
    if not gauge.setup.metrology.accuracy:
        return None
    # Each limit has a band of twice the standard uncertainty beside it.
    limits = 1 if lower is None else 2
    return 2 * limits * (dial_uncertainty(gauge, limit) or 0.0) / (limit - (lower or 0.0))


def dial_uncertainty(gauge: BenchGauge, spread: float) -> float | None:
    """Give the uncertainty of a difference of two readings, or None if the dial's is not known."""
    accuracy = gauge.setup.metrology.accuracy
    two_roundings = gauge.resolution("mm") * 2**0.5
    limit = accuracy.at(spread) if accuracy else 0.0
    return systematic_uncertainty(spread, two_roundings, limit, 0.0) or None
