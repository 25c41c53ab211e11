"""The verdict of an imported row: the sheet's own, else what its limits prove, else none."""

import re
from collections.abc import Sequence

from msgspec.structs import replace

from rig import figures
from rig.errors import InputError
from rig.log.model.results import Result, Verdict, within

_WORDS: dict[Verdict, str] = {
    "pass": "pass passed ok good accept accepted io inordnung gut bestanden",
    "fail": "fail failed nok notok ng bad reject rejected scrap nio nichtinordnung schlecht "
    "ausschuss nichtbestanden",
    "concession": "concession sonderfreigabe",
    "abandoned": "abandoned abgebrochen",
    "unjudged": "unjudged",
}
_VERDICTS = {word: verdict for verdict, words in _WORDS.items() for word in words.split()}


def parse_verdict(text: str) -> Verdict:
    if verdict := _VERDICTS.get(re.sub(r"[\s.\-_]", "", text.casefold())):
        return verdict
    raise InputError(
        f"{text[:40]!r} is not a verdict. Write pass, fail or concession, or leave the column "
        "out with --column verdict="
    )


def by_limits(value: float, lower: float | None, upper: float | None) -> Verdict:
    if lower is None and upper is None:
        return "unjudged"
    return "pass" if within(value, lower, upper) else "fail"


def judge(
    results: Sequence[Result], stated: Verdict | None, *, complete: bool
) -> tuple[Verdict, tuple[Result, ...]]:
    """`results` are judged by their limits; they are `complete` if no limit lacks its value."""
    beyond = [result for result in results if result.verdict == "fail"]
    unjudged = [result for result in results if result.verdict == "unjudged"]
    if stated is None or stated == "unjudged":
        passed = complete and not unjudged
        return "fail" if beyond else "pass" if passed else "unjudged", tuple(results)
    if stated == "pass" and beyond:
        worst = beyond[0]
        raise InputError(
            f"says pass, but {worst.label.lower()} is {worst.value:g} {worst.unit} and must be "
            f"{figures.limits(worst.lower, worst.upper, worst.unit)}. Correct the value, the limit "
            "or the verdict."
        )
    # A pass covers every value. A fail does not say which value failed, or whether any did.
    covered = {"pass": unjudged, "concession": beyond or unjudged or results}.get(stated, [])
    return stated, tuple(replace(r, verdict=stated) if r in covered else r for r in results)
