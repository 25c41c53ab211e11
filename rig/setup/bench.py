"""Loads bench files: which instrument fills each role."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, Field, PlainValidator, model_validator

from rig.errors import InputError, suggest
from rig.setup.fields import (
    LONGEST_NOTE,
    Amount,
    Designation,
    Length,
    Name,
    Table,
    amount,
    choose,
    clean_text,
)
from rig.setup.instrument import configure_instrument
from rig.setup.languages import Language, Languages, code_of
from rig.setup.roles import ROLES, WRENCH, is_the_shops, table_of, units_of
from rig.setup.server_url import ServerUrl, parse_server_url
from rig.setup.toml_file import TomlFile
from rig.setup.units import parse_number, parse_quantity, parse_unit, split_quantity
from rig_drivers.instrument import Instrument, SettingError
from rig_drivers.links.connections import check_sharing
from rig_drivers.links.replay import is_replay
from rig_drivers.units import BASES, find_unit
from rig_text import phrase


def _iso_date(written: object) -> date:
    try:
        return date.fromisoformat(str(written).strip()[:10])
    except ValueError:
        raise InputError("must be a date with the year first, like 2027-03-31.") from None


def _interval(written: object) -> timedelta:
    number, unit = split_quantity(str(written))
    days = {"day": 1, "d": 1, "week": 7}.get(unit.lower().removesuffix("s"))
    seconds = parse_number(number) * days * 86_400 if days else parse_quantity(str(written), "s")
    if not 60 <= seconds <= 1e9:
        raise InputError('must be a time such as "8 h", "1 day" or "2 weeks".')
    return timedelta(seconds=seconds)


_Checked = Annotated[Amount, amount("N", "Nm", "mm", "%")]


class CheckPlan(Table):
    """The known weights or gauge blocks that a gauge is compared with."""

    references: Annotated[tuple[_Checked, ...], Field(min_length=1, max_length=10)]
    allowed: _Checked
    every: Annotated[timedelta, BeforeValidator(_interval)] | None = None
    tolerance: _Checked | None = None  # the width of what the gauge judges, for Cg and Cgk

    @model_validator(mode="after")
    def _is_of_one_kind(self) -> Self:
        sized = (*self.references, *filter(None, [self.tolerance]))
        units = {one.unit for one in sized} | ({self.allowed.unit} - {"%"})
        if len(units) > 1 or "%" in units or not all(one.value for one in (*sized, self.allowed)):
            raise InputError(
                "must hold forces, torques or lengths: of one kind, and more than zero."
            )
        return self

    @property
    def unit(self) -> str:
        return self.references[0].unit

    def __str__(self) -> str:
        every = f", every {self.every / timedelta(hours=1):g} h" if self.every else ""
        return f"{', '.join(map(str, self.references))}, within {self.allowed}{every}"


class Metrology(Table):
    """What the bench knows of an instrument, beside its driver's settings."""

    id: Name | None = None
    calibration_due: Annotated[date, BeforeValidator(_iso_date)] | None = None
    calibration_certificate: Designation | None = None
    overdue: Annotated[str, BeforeValidator(lambda o: choose(o, ["warn", "refuse"]))] = "warn"
    lever: Length | None = None
    lever_tolerance: Annotated[Amount, amount("mm", "%")] | None = None
    accuracy: Annotated[Amount, amount(*BASES, "%")] | None = None
    resolution: Annotated[Amount, amount(*BASES)] | None = None
    pulls: Annotated[int, Field(ge=2, le=10)] = 3
    stops: Annotated[int, Field(ge=8, le=72)] | None = None
    reading: Annotated[str, BeforeValidator(lambda o: choose(o, ["extremes", "range"]))] = (
        "extremes"
    )
    follows_pulls: bool = True  # false where the encoder is coupled for run-out only
    check: CheckPlan | None = None
    with_pulls: bool | None = (
        None  # it is read with each pull; a thermometer is, unless told not to
    )


_OF_THE_GAUGE = Metrology.model_fields.keys() - {"follows_pulls"}
_ONLY_FOR = {
    "lever": "resistance",
    "lever_tolerance": "resistance",
    "pulls": "resistance",
    "stops": "angle",
    "follows_pulls": "angle",
}


def _as_a_path(written: str) -> str:
    if any(sign in written.strip() for sign in "\t\n\r\f\b"):
        raise InputError("holds a tab or a line break.")
    return clean_text(written, LONGEST_NOTE)


_Path = Annotated[str, AfterValidator(_as_a_path)]


class ResultsFile(Table):
    """Of a measuring machine, with a row for each part that it has measured."""

    file: _Path
    key: Name | None = None  # the column of the parts' numbers; else the first
    decimal: Annotated[str, BeforeValidator(lambda o: choose(o, ["comma", "point"]))] | None = None


@dataclass(frozen=True)
class GaugeSetup:
    role: str
    metrology: Metrology
    instrument: Instrument | None  # None where the technician types the readings
    typed_unit: str = ""  # also of a gauge that sends on a key press
    fallback: "GaugeSetup | None" = None  # what is typed from while the instrument is dead
    results: ResultsFile | None = None

    @property
    def measures(self) -> frozenset[str]:
        """The base units that its readings may have."""
        if self.instrument:
            return self.instrument.measures & frozenset(units_of(self.role))
        unit = find_unit(self.typed_unit)
        return frozenset([unit.base] if unit else BASES)  # the shop's own step says its unit

    @property
    def is_read_with_pulls(self) -> bool:
        chosen = self.metrology.with_pulls
        is_live = self.instrument is not None and not self.instrument.on_key
        return is_live and (self.measures == {"°C"} if chosen is None else chosen)

    def is_overdue(self, today: date) -> bool:
        due = self.metrology.calibration_due
        return due is not None and due < today

    def describe(self) -> dict[str, str]:
        described = {"driver": "manual", "unit": self.typed_unit}
        if self.instrument:
            described = self.instrument.describe()
        elif self.results:
            described = {"driver": "table", "file": self.results.file}
        if self.fallback:
            described["fallback"] = ", ".join(
                f"{k} {v}" for k, v in self.fallback.describe().items()
            )
        for key, value in self.metrology:
            if key in self.metrology.model_fields_set:
                described[key] = f"{value:g} mm" if key == "lever" else str(value)
        return described


class _Plant(Table):
    url: Annotated[ServerUrl, PlainValidator(lambda written: parse_server_url(str(written)))]


class Printer(Table):
    port: _Path  # a device, a shared printer, or socket://host:9100
    dpi: Annotated[int, Field(ge=150, le=600)] = 203


class _Backup(Table):
    folder: _Path


class _BenchFile(Table):
    name: Name = ""
    language: Name | None = None
    simulated: bool = False
    may_concede: tuple[Name, ...] | None = None
    released_only: bool = False
    orders: _Path | None = None
    resistance: dict[str, Any] | None = None
    radial: dict[str, Any] | None = None
    axial: dict[str, Any] | None = None
    angle: dict[str, Any] | None = None
    tightening: dict[str, Any] | None = None
    gauges: dict[Name, dict[str, Any]] | None = None
    plant: _Plant | None = None
    printer: Printer | None = None
    backup: _Backup | None = None


@dataclass(frozen=True)
class Bench:
    place: str
    name: str
    simulated: bool
    gauges: Mapping[str, GaugeSetup]
    plant: ServerUrl | None = None
    may_concede: tuple[str, ...] | None = None  # None: anyone
    printer: Printer | None = None
    released_only: bool = False  # it refuses any part file but the released one
    orders: Path | None = None  # the list of work orders
    language: str | None = None  # its code
    backup: Path | None = None  # the folder
    is_the_demos: bool = False  # its instruments are made from its file, and need no proof

    def chosen_language(self, option: str | None) -> Language:
        """By `--language` or `RIG_LANGUAGE`, or else this file's, or else English."""
        return Languages(self.folder).chosen(option, self.language)

    @property
    def folder(self) -> Path:
        return Path(self.place).parent

    @property
    def instruments(self) -> dict[str, Instrument]:
        return {role: gauge.instrument for role, gauge in self.gauges.items() if gauge.instrument}


def among_granters(name: str, may_concede: Sequence[str] | None) -> str:
    """The name as the list spells it, if that person may concede."""
    for listed in [name] if may_concede is None else may_concede:
        if listed.casefold() == name.casefold():
            return listed
    raise InputError(
        phrase(
            "{name} is not among those who may grant a concession. Fetch someone who is.", name=name
        )
    )


def load_bench(path: Path) -> Bench:
    return parse_bench(TomlFile.read(path))


def parse_bench(file: TomlFile) -> Bench:
    content = file.validate(_BenchFile, file.tables())
    tables = {
        role: table for role in (*ROLES, WRENCH) if (table := getattr(content, role)) is not None
    }
    for name, table in (content.gauges or {}).items():
        if not is_the_shops(name):
            raise file.error(["gauges", name], f"is the name of [{name}]. Choose another.")
        tables[name] = table
    if not tables:
        raise file.error([], 'names no instrument. Add [resistance] with driver = "manual".')
    gauges = {role: _with_fallback(file, role, table) for role, table in tables.items()}
    for role, gauge in gauges.items():
        if (plan := gauge.metrology.check) and plan.unit not in (
            gauge.measures if is_the_shops(role) else units_of(role)
        ):
            raise file.error(
                [*table_of(role), "check"], f"is in {plan.unit}, which this gauge does not measure."
            )
    replayed = any(is_replay(one.instrument.port) for one in gauges.values() if one.instrument)
    plant = content.plant.url if content.plant else None
    bench = Bench(
        file.place,
        content.name,
        content.simulated or replayed,
        gauges,
        plant,
        content.may_concede,
        content.printer,
        content.released_only,
        Path(file.place).parent / content.orders if content.orders else None,
        content.language and _language(file, content.language),
        backup=_backup_folder(file, content.backup.folder) if content.backup else None,
    )
    try:
        check_sharing(bench.instruments)
    except SettingError as error:
        raise file.error([*table_of(error.name), error.key], error.message) from None
    return bench


def _backup_folder(file: TomlFile, written: str) -> Path:
    if "://" in written:
        raise file.error(["backup", "folder"], "must be a folder. Mount the share, and name that.")
    return Path(file.place).parent / os.path.expanduser(written)  # noqa: PTH111 (it never raises)


def _language(file: TomlFile, written: str) -> str:
    languages = Languages(Path(file.place).parent)
    if not languages.has(written):
        raise file.error(["language"], f"is unknown. {languages.cure}")
    return code_of(written)


def _with_fallback(file: TomlFile, role: str, table: Mapping[str, Any]) -> GaugeSetup:
    wanted = (table := dict(table)).pop("fallback", False)
    gauge, place = _gauge(file, role, table, table_of(role)), [*table_of(role), "fallback"]
    if wanted is False:
        return gauge
    if role == WRENCH:
        raise file.error(place, "is not needed, since screws can be finished by hand. Remove it.")
    if gauge.instrument is None:
        raise file.error(place, "is for a gauge with a port. This one is typed already. Remove it.")
    if not (isinstance(wanted, dict) or (wanted is True and "mm" in units_of(role))):
        like = {"resistance": '{ unit = "N" }', "angle": "{ stops = 12 }"}.get(role, "true")
        raise file.error(place, f"must say what is typed. Write fallback = {like}.")
    own = {} if wanted is True else wanted
    # With no id of its own, it is the same gauge, read from its display.
    shared = ("lever", "lever_tolerance") if "id" in own else _OF_THE_GAUGE
    inherited = {key: table[key] for key in shared if key in table}
    return replace(
        gauge, fallback=_gauge(file, role, inherited | own | {"driver": "manual"}, place)
    )


def _gauge(file: TomlFile, role: str, table: Mapping[str, Any], place: list[str]) -> GaugeSetup:
    own = {key: value for key, value in table.items() if key in Metrology.model_fields}
    settings = {key: value for key, value in table.items() if key not in own}
    for key in own:
        if _ONLY_FOR.get(key, role) != role:
            raise file.error([*place, key], f"belongs under [{_ONLY_FOR[key]}]. Move it there.")
    metrology = file.validate(Metrology, own, place)
    if is_the_shops(role) and str(settings.get("driver")).strip().lower() == "table":
        del settings["driver"]
        results = file.validate(ResultsFile, settings, place)
        beside = str(Path(file.place).parent / results.file)
        return GaugeSetup(
            role, metrology, None, results=results.model_copy(update={"file": beside})
        )
    try:
        gauge = _connect(role, metrology, settings)
        _check_units(gauge)
    except SettingError as error:
        raise file.error([*place, error.key], error.message) from None
    return gauge


def _connect(role: str, metrology: Metrology, settings: dict[str, Any]) -> GaugeSetup:
    driver = str(settings.pop("driver", "")).strip().lower()
    if not driver:
        raise SettingError("driver", 'is missing. Add it, such as driver = "manual".')
    if driver == "manual":
        return GaugeSetup(role, metrology, None, _typed_unit(role, metrology, settings))
    for key in sorted({"pulls", "stops", "reading"} & metrology.model_fields_set):
        raise SettingError(key, 'is only for driver = "manual". Remove it.')
    port = str(settings.pop("port", ""))
    instrument = configure_instrument(
        driver, port, settings, other_keys=[*Metrology.model_fields, "fallback"]
    )
    if role == WRENCH and not instrument.family.is_a_wrench:
        raise SettingError("driver", "is no wrench. Use open-protocol, tohnichi-cem3 or manual.")
    if metrology.with_pulls and (instrument.on_key or not is_the_shops(role)):
        raise SettingError(
            "with_pulls", "is only for a gauge in [gauges] that is read all the time."
        )
    if instrument.on_key and role != WRENCH and "mm" not in units_of(role):
        raise SettingError(
            "driver", 'sends only on a key press, which suits a dial alone. Use driver = "manual".'
        )
    sent_in = min(instrument.measures, key=lambda base: base != "mm") if instrument.on_key else ""
    return GaugeSetup(role, metrology, instrument, sent_in)


def _typed_unit(role: str, metrology: Metrology, settings: Mapping[str, Any]) -> str:
    for key in sorted(settings.keys() - {"unit"}):
        cure = "Remove it." if key == "port" else suggest(key, ["unit", *Metrology.model_fields])
        raise SettingError(key, f"is not a setting of a manual instrument. {cure}")
    if "reading" in metrology.model_fields_set and "mm" not in units_of(role):
        raise SettingError("reading", "is only for a dial. Remove it.")
    if role == "angle" and metrology.stops is None:
        raise SettingError("stops", "is missing. Give the number of marked positions: stops = 12.")
    if role == "resistance" and "unit" not in settings:
        raise SettingError(
            "unit", 'is missing. Say what the scale shows: unit = "N", "kg" or "Nm".'
        )
    if metrology.with_pulls:
        raise SettingError("with_pulls", "needs a gauge with a port. Use a step for a typed value.")
    if is_the_shops(role):
        of_checks = metrology.check.unit if metrology.check else ""
        return str(settings.get("unit", of_checks)).strip()
    unit = str(settings.get("unit", units_of(role)[0])).strip()
    try:
        parse_unit(unit, *units_of(role))
    except InputError as error:
        raise SettingError("unit", str(error)) from None
    return unit


def _check_units(gauge: GaugeSetup) -> None:
    if not gauge.measures:
        wanted = " or ".join(units_of(gauge.role))
        raise SettingError(
            "driver", f"does not measure in {wanted}. Check the driver and its unit."
        )
    for key in ("accuracy", "resolution"):
        amount = getattr(gauge.metrology, key)
        if amount and amount.unit not in {*gauge.measures, "%"}:
            raise SettingError(key, f"must be in the gauge's unit: {' or '.join(gauge.measures)}.")
