"""The names in a log, to choose from, and the gauge that a reader means by a name."""

import re
from collections import defaultdict
from itertools import islice

from rig.log.bearings import jobs_in_work
from rig.log.benches import benches_in
from rig.log.filters import Filter
from rig.log.model import provenance
from rig.log.model.events import checked_gauge
from rig.log.model.gauges import role_at_bench
from rig.log.model.traceability import BATCH, BENCH, GAUGE, LOT, OPERATOR, ORDER
from rig.log.reader import Reader
from rig.setup.languages import ENGLISH, Language
from rig.setup.roles import ROLES, WRENCH, role_word

LOOKS_BACK = 500  # records, and gauge checks
Names = dict[str, list[str]]  # by the key of their filter


def names_in(log: Reader) -> Names:
    """Give every part, and the other names of the latest records, checks and open jobs."""
    found = defaultdict[str, list[str | None]](list, part=[*log.parts()])
    for record in log.latest(Filter(), LOOKS_BACK):
        for field in (*BATCH, OPERATOR, BENCH):
            found[field.key] += field.values(record)
        found[GAUGE.key] += record.gauge_names
    for job in jobs_in_work(log, Filter()):
        found["part"].append(job.subject.part)
        found[ORDER.key].append(job.start.event.order)
        found[LOT.key].append(job.start.event.lot)
        found[OPERATOR.key] += provenance.operators(job)
        found[GAUGE.key] += provenance.gauge_names(job)
    found[GAUGE.key] += map(checked_gauge, islice(log.checks(newest_first=True), LOOKS_BACK))
    found[BENCH.key] += [bench.name for bench in benches_in(log)]
    return {key: sorted({*filter(None, names)}, key=str.casefold) for key, names in found.items()}


def has_any(log: Reader, wanted: Filter) -> bool:
    """Say whether a record or an open job matches."""
    return bool(next(log.records(wanted, newest_first=True), None) or jobs_in_work(log, wanted))


def knows_gauge(log: Reader, name: str) -> bool:
    wanted = name.casefold()
    return bool(name) and (
        any(
            wanted in (checked_gauge(check).casefold(), check.event.name.casefold())
            for check in log.checks(newest_first=True)
        )
        or has_any(log, Filter(with_voided=True).where(GAUGE, name))
    )


def gauge_meant(log: Reader, text: str, language: Language) -> str:
    """A gauge with no id is shown by a translated name, but the log knows it by the English."""
    name = _read_in(language, text) or _read_in(ENGLISH, text) or text
    is_an_id = name.casefold() != text.casefold() and knows_gauge(log, text)
    return text if is_an_id else name


def _read_in(language: Language, text: str) -> str | None:
    roles = {language(word).casefold(): word for word in map(role_word, (*ROLES, WRENCH))}
    shape = re.escape(language(role_at_bench("\1", "\2")))
    pattern = shape.replace("\1", "(?P<role>.+?)", 1).replace("\2", "(?P<bench>.+)", 1)
    if found := re.fullmatch(pattern, text, re.IGNORECASE):
        role, bench = (found.groupdict().get(name, "") for name in ("role", "bench"))
        return role_at_bench(roles.get(role.casefold(), role), bench)
    return roles.get(text.casefold())
