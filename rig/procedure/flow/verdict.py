"""A job ends with a record: with the verdict that its results make, or as abandoned."""

from collections.abc import Sequence
from functools import partial

from msgspec import structs

from rig import release
from rig.log.model import provenance
from rig.log.model.events import Closed
from rig.log.model.job import Job
from rig.log.model.records import Findings
from rig.log.model.results import Result, Verdict, verdict_of
from rig.log.model.steps import Decided, Failed
from rig.procedure.resistance.conditions import with_conditions
from rig.procedure.step import Context, Stage, Step, ask_text, confirm
from rig.procedure.view import Field, Prompt, Summary, Tone
from rig.setup.fields import LONGEST_NOTE
from rig_text import joined, phrase, plural, sentences

_TONES: dict[str, Tone] = {"pass": "good", "fail": "bad", "concession": "doubt"}


def verdict_step(context: Context) -> Step:
    job = context.job
    verdict = "fail" if job.failed else verdict_of(job.results)
    decisions = [e.event for e in job.done if isinstance(e.event, Decided | Failed)]
    reason = sentences(*(decision.reason for decision in decisions))
    findings = _findings(job, context.stages, context.station.bench.name, verdict, reason or None)
    lines = {
        "pass": [findings.pass_means + "."],
        "fail": [
            phrase("Keep this bearing apart from the good ones."),
            *([reason] if job.failed else []),
        ],
        "concession": [
            phrase("Mark this bearing. It is outside its limits, and has a concession.")
        ],
    }[verdict]
    if findings.skipped:
        lines.append(phrase("Skipped: {stages}.", stages=joined(findings.skipped)))
    rings = [result for result in job.results if result.round_the_ring]
    lines += [r.round_the_ring for r in rings if not all(map(r.admits, r.extremes or ()))][-1:]
    if findings.retests:
        lines.append(
            phrase(
                "Discarded results: {number}. This is not a first-time pass.",
                number=len(findings.retests),
            )
        )
    title = {
        "pass": phrase("Pass: {serial}", serial=job.subject.serial),
        "fail": phrase("Fail: {serial}", serial=job.subject.serial),
        "concession": phrase("Concession: {serial}", serial=job.subject.serial),
    }[verdict]
    picture = Summary(findings.results, verdict, context.station.dial_division)
    prompt = Prompt(
        "verdict",
        title,
        tuple(lines),
        enter=phrase("Log the verdict"),
        tone=_TONES[verdict],
        picture=picture,
        details=tuple(r.round_the_ring for r in rings if r.round_the_ring not in lines),
    )
    return confirm(prompt, Closed(findings))


def abandon_step(job: Job, stages: Sequence[Stage], bench: str) -> Step:
    return ask_text(
        "abandon",
        phrase("Why is the work on {serial} abandoned?", serial=job.subject.serial),
        Field(phrase("Reason")),
        partial(abandoned, job, stages, bench),
        phrase("What was done so far stays in the log."),
        longest=LONGEST_NOTE,
    )


def abandoned(job: Job, stages: Sequence[Stage], bench: str, reason: str) -> Closed:
    return Closed(_findings(job, stages, bench, "abandoned", reason))


def skipped_stages(job: Job, stages: Sequence[Stage]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(stage.name for stage in stages if not stage.is_finished(job)))


def _last_measured(result: Result) -> Result:
    """Nobody has accepted this result, so it is no pass even within its limits."""
    verdict: Verdict = "unjudged" if result.admits(result.value) else "fail"
    return structs.replace(result, verdict=verdict, last_measured=True)


def _findings(
    job: Job, stages: Sequence[Stage], bench: str, verdict: Verdict, reason: str | None
) -> Findings:
    # One refused measurement is a slip. The same refusal again and again may be the bearing's.
    refused = [
        (plural("Refused {count} time", "Refused {count} times", n), why)
        for why, n in job.refusals.items()
        if n > 2
    ]
    is_abandoned = verdict == "abandoned"
    start = job.start.event
    granters = [decided.by for decided in job.steps(Decided) if decided.by and not is_abandoned]
    unfinished = [stage for stage in stages if not stage.is_finished(job)]
    left = [result for stage in unfinished for result in stage.undecided(job) if not is_abandoned]
    findings = Findings(
        kind=job.recipe.kind,
        operator=job.operator,
        verdict=verdict,
        results=(*job.results, *map(_last_measured, left)),
        started=job.start.time,
        bench=bench,
        notes=tuple(job.notes),
        reason=reason,
        conceded_by=", ".join(granters) or None,
        instruments=provenance.instruments(job),
        rework_of=start.rework_of,
        remarks=(*job.remarks, *refused),
        description=job.recipe.description,
        drawing=job.recipe.drawing,
        revision=job.recipe.revision,
        retests=job.retests,
        left_failing=job.left_failing if is_abandoned or job.failed else (),
        order=start.order,
        lot=start.lot,
        customer=start.customer,
        work=provenance.work(
            job, lambda step: next((s.name for s in stages if s.owns(step)), step.stage)
        ),
        granters=tuple(granters),
        skipped=skipped_stages(job, stages),
        stopped=job.failed,
        knew=start.knew,
        program=release.program(),
        commit=release.commit(),
        decision_rule=job.recipe.rule,
        touched=job.has_touched,
        also_used=provenance.also_used(job),
    )
    for stage in stages:
        findings = stage.add_to(findings, job)
    for stage in unfinished[:1]:
        findings = stage.left_here(findings, job)
    return with_conditions(findings, job)
