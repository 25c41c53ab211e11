"""The inspection certificate of one bearing."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

from markupsafe import Markup

from rig.log.model.records import Findings
from rig.log.model.results import Result, within
from rig.log.model.traceability import FACTS
from rig.reports.dossier import Dossier
from rig.reports.evidence import evidence_for, listed
from rig.reports.page import render
from rig.setup import catalogue
from rig.setup.languages import ENGLISH, Language
from rig.setup.office import Issuer
from rig.setup.roles import role_word
from rig_text import figure, phrase, phrase_in, sentences

_SETTINGS = {
    "shims": phrase("Shim stack"),
    "ring": phrase("Ring travel"),
    "grinding": phrase("Ground off"),
}
_ROOMY = 20  # lines that vary from one certificate to the next, at the usual size of type
_LINE = 110  # characters


@dataclass(frozen=True)
class _Row:
    result: Result
    value: str
    uncertainty: str
    place: float | None  # on a bar with the limits at 0 and 1


def certificates(
    dossiers: Sequence[Dossier],
    issuer: Issuer | None = None,
    customer: str = "",
    order: str = "",
    navigation: str = "",
    language: Language = ENGLISH,
) -> str:
    """One to a sheet of paper: a bearing's, or all those of an order."""
    issuer = issuer or Issuer()
    return render(
        "certificates.html",
        language=language,
        navigation=navigation,
        title=phrase("Inspection certificates of order")
        if order
        else phrase("Inspection certificate"),
        about=order or dossiers[0].record.subject.serial,
        simulated=any(dossier.record.subject.simulated for dossier in dossiers),
        sheets=[
            (
                Markup(_sheet(d, issuer, customer, language)),
                _lines_needed(d, language) + 3 * bool(issuer.name) > _ROOMY,
            )
            for d in dossiers
        ],
    )


def _sheet(dossier: Dossier, issuer: Issuer, customer: str, language: Language) -> str:
    findings = dossier.record.findings
    adjustment = getattr(dossier.recipe, "adjustment", None)
    screw = getattr(adjustment, "screw", None)
    return render(
        "certificate.html",
        language=language,
        dossier=dossier,
        record=dossier.record,
        findings=findings,
        serial=dossier.record.subject.serial,
        simulated=dossier.record.subject.simulated,
        rows=[_Row(r, r.digits, _expanded(r), _place(r)) for r in findings.results],
        evidence=list(
            filter(None, (evidence_for(r, dossier.events, language) for r in findings.results))
        ),
        setting_name=_SETTINGS.get(findings.method or "", phrase("Setting")),
        adjustment=adjustment,
        inches=getattr(adjustment, "in_inches", False),
        shims=[
            (count, size, catalogue.shim_order_number(screw, size))
            for size, count in Counter(findings.stack or ()).items()
        ],
        tries=_tries(findings),
        facts=FACTS,
        issuer=issuer,
        customer=customer or findings.customer or (dossier.recipe and dossier.recipe.customer),
        unrated=list(
            dict.fromkeys(
                role_word(g.role)
                for g in findings.instruments
                if g.role in ("resistance", "radial", "axial") and not g.accuracy
            )
        ),
        overdue=list(
            dict.fromkeys(role_word(g.role) for g in findings.instruments if g.calibration_overdue)
        ),
    )


def _lines_needed(dossier: Dossier, language: Language) -> float:
    """A rough count. The page has no script with which to measure itself."""
    record, findings = dossier.record, dossier.record.findings
    notices = [
        dossier.why_held,
        *dossier.doubts_in_words,
        findings.reason,
        findings.who_did_what,
        *(change.summary + change.reason for change in record.amendments),
        *(miss.explained for miss in (*findings.retests, *findings.left_failing)),
        *(dossier.fate_of(other) for other in dossier.others if other.findings.went_wrong),
    ]
    one_line_notices = [
        findings.verdict == "fail" and not findings.reason,
        record.subject.simulated,
        dossier.reopened is not None,
        dossier.lacks_readings,
        bool(findings.skipped),
        any(gauge.calibration_overdue for gauge in findings.instruments),
    ]
    plots = sum(not result.for_information for result in findings.results)
    headed = (sentences(*both) for both in findings.headed_texts)
    texts = map(language, [*filter(None, notices), *findings.notes, *headed])
    return (
        sum(2 + len(text) // _LINE + text.count("\n") for text in texts)
        + 2 * sum(one_line_notices)
        + (3 if dossier.status == "conflict" else 0)
        + sum(
            1.5 + len(gauge.warnings) + bool(gauge.calibration_certificate)
            for gauge in findings.instruments
        )
        + 2 * (len(findings.results) + len(dossier.others) + len(record.amendments))
        + 16 * ((plots - 1) // 3)  # more rows of plots
        + 2 * sum(map(bool, (findings.notes, dossier.others)))  # headings
        + len(_tries(findings))
        + sum(1.5 * bool(r.round_the_ring) + 2 * len(r.remarks) for r in findings.results)
    )


def _expanded(result: Result) -> str:
    """For k = 2, to two significant digits."""
    if not result.uncertainty:
        return ""
    expanded = float(f"{2 * result.uncertainty:.2g}")
    return figure(f"{expanded:.{max(1 - math.floor(math.log10(expanded)), 0)}f}")


def _place(result: Result) -> float | None:
    lower = result.lower or 0.0
    if result.upper is None or result.upper <= lower:
        return None
    return min(max((result.value - lower) / (result.upper - lower), -0.2), 1.2)


def _tries(findings: Findings) -> list[tuple[float, str, str]]:
    """Each assembly's setting and pulls, and where their mean lay against the limits."""
    final = findings.result("resistance")
    unit, target = (final.unit, final.target) if final else ("Nm", None)
    tries = []
    for setting, pulls in findings.assembled:
        mean, side = fmean(pulls), ""
        if final and within(mean, final.lower, final.upper):
            side = phrase_in("try", "in limits")
        elif final:
            is_low = within(mean, None, final.upper)
            side = phrase_in("try", "low") if is_low else phrase_in("try", "high")
        values = listed(pulls, unit, target) if mean else phrase("turned freely")
        tries.append((setting, values, side))
    return tries
