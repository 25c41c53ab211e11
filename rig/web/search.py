"""What a text in the search box can mean, if it is no bearing's whole serial number."""

from typing import NamedTuple

from rig.log.filters import Filter
from rig.log.model.traceability import BATCH, BENCH, GAUGE
from rig.log.reader import Reader
from rig.setup.languages import Language
from rig.web.names import Names, gauge_meant, has_any, knows_gauge


class Match(NamedTuple):
    key: str  # of a filter
    text: str


def matches(log: Reader, text: str, names: Names, language: Language) -> list[Match]:
    """Give the whole names that are this text. If there is none, give all that hold it."""
    wanted = text.casefold()
    alike = [
        Match(key, name)
        for key, known in names.items()
        for name in known
        if wanted in name.casefold() or wanted in language(name).casefold()
    ]
    # `names` has only the latest, but a whole name is found however old it is.
    whole = [Match(f.key, text) for f in (*BATCH, BENCH) if has_any(log, Filter().where(f, text))]
    if knows_gauge(log, gauge := gauge_meant(log, text, language)):
        whole.append(Match(GAUGE.key, gauge))
    whole += [
        Match(key, text)
        for key, name in alike
        if key in ("part", "operator") and name.casefold() == wanted
    ]
    if whole:
        return list(dict.fromkeys(whole))
    return [Match("serial", text), *alike] if has_any(log, Filter(serial_start=text)) else alike
