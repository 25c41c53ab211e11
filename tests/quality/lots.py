"""Records with chosen values, without a bench."""

from datetime import UTC, datetime, timedelta

from rig.log.bench.store import BenchLog
from rig.log.model.events import Amended, Closed
from rig.log.model.records import IMPORTED, Findings, Record, Subject
from rig.log.model.results import verdict_of, within
from tests.bench import result_of

START = datetime(2026, 3, 2, 12, tzinfo=UTC)


def result(name, label, value, unit, lower, upper, target=None):
    verdict = "pass" if within(value, lower, upper) else "fail"
    return result_of(name, label, float(value), unit, verdict, lower, upper, target)


def record(
    number, resistance=10.0, radial=0.02, axial=0.02, *, part="P-400", simulated=False,
    limits=(9, 11), unit="Nm", serial=None, **findings,
):  # fmt: skip
    results = (
        result("resistance", "Resistance", resistance, unit, *limits, sum(limits) / 2),
        result("radial", "Radial run-out", radial, "mm", None, 0.04),
        result("axial", "Axial run-out", axial, "mm", None, 0.04),
    )
    usual = {"verdict": verdict_of(results), "method": "shims", "assemblies": 1, "setting": 0.3}
    job = f"{IMPORTED if 'imported_from' in findings else ''}{part}-{simulated}-{number}"
    subject = Subject(job, part, serial or f"S-{number}", simulated)
    made = Findings("wire-race", "Operator 7", results=results, **usual | findings)
    return Record(subject, START + timedelta(hours=number), made, f"{subject.job}", "log", number)


def write_log(path, records, voided=()):
    voiding = {"by": "Operator 7", "reason": "wrong bearing", "summary": "voided", "void": True}
    with BenchLog(path, writable=True) as log:
        log.append_all((each.subject, Closed(each.findings)) for each in (*records, *voided))
        log.append_all((each.subject, Amended(**voiding)) for each in voided)
    return path
