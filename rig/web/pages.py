"""The pages. Users' text is in a URL's query only, where any character may stand."""

import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from itertools import islice
from pathlib import Path

from flask import Flask, Response, abort, redirect, request
from werkzeug.exceptions import HTTPException
from werkzeug.wrappers import Response as AnyResponse

from rig import figures
from rig.errors import InputError
from rig.exchange.export import write_export
from rig.exchange.export_csv import csv_of
from rig.log.bearings import (
    bearings_called,
    jobs_in_work,
    moved_away,
    open_jobs,
    state_of,
    with_status,
)
from rig.log.filters import FILTERS, Filter
from rig.log.model.events import Check, checked_gauge
from rig.log.model.reasons import reason_for
from rig.log.model.results import VERDICTS
from rig.log.model.status import Bearing
from rig.log.model.traceability import GAUGE
from rig.log.outlines import outlines
from rig.log.reader import Reader
from rig.log.recall import Recall, doubt_in_words, doubts_about
from rig.quality.selection import window_of
from rig.quality.times import times_of
from rig.reports.certificate import certificates
from rig.reports.dossier import find_dossier
from rig.reports.lot import find_lot, lot_page
from rig.reports.story import record_lines
from rig.setup.office import Issuer
from rig.setup.roles import gauge_name
from rig.web.gauge import gauge_facts
from rig.web.held import by_urgency, counted, explained
from rig.web.listing import ON_A_PAGE, listing
from rig.web.names import LOOKS_BACK, knows_gauge
from rig.web.overview import measured_if_any, overview
from rig.web.page import (
    BadRequestError,
    asked,
    asked_filter,
    asked_of,
    asked_page,
    failure,
    language,
    link,
    message,
    navigation,
    page,
    refusal,
    spelling_of,
)
from rig.web.recall import recall_of, recall_rows, recalled
from rig.web.search import Match, matches
from rig.web.source import Source
from rig.web.steps import step_lines
from rig_text import phrase

_CHARTED = 200  # records
_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "json": "application/json",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


def add_pages(app: Flask, source: Source, issuer: Issuer) -> None:
    pages = _Pages(source, issuer)
    app.get("/")(pages.front)
    for view in (
        pages.search,
        pages.held,
        pages.records,
        pages.bearing,
        pages.certificate,
        pages.charts,
        pages.times,
        pages.gauge,
        pages.recall,
    ):
        app.get(f"/{view.__name__}")(view)
    app.get(f"/records.<any({', '.join(_TYPES)}):kind>")(pages.download)
    app.get("/recall.csv")(pages.download_recall)
    app.register_error_handler(InputError, failure)
    app.register_error_handler(HTTPException, refusal)


class _Pages:
    def __init__(self, source: Source, issuer: Issuer) -> None:
        self._source, self._issuer = source, issuer
        self._drawn = lru_cache(maxsize=32)(self._draw)

    def front(self) -> str:
        with self._source.open() as log:
            now_at = overview(log, self._source.held(log))
            return page("front.html", name=log.name, sound=log.is_intact(), now_at=now_at)

    def held(self) -> str:
        status, number = asked("status").get("status"), asked_page()
        with self._source.open() as log:
            held = self._source.held(log)
            chosen = by_urgency(one for one in held if status in (None, one.status))
            return page(
                "held.html",
                sound=log.is_intact(),
                counts=counted(held),
                status=status,
                listed=[explained(log, one) for one in chosen[_on_page(number)]],
                number=number,
                has_more=len(chosen) > number * ON_A_PAGE,
            )

    def search(self) -> AnyResponse:
        """A scanned serial number, or else a name, a part of a name, or a number's start."""
        text = "".join(filter(lambda c: c >= " ", request.args.get("q", ""))).strip()
        with self._source.open() as log:
            if not text or bearings_called(log, text) or moved_away(log, text):
                return redirect(link("bearing" if text else "records", serial=text))
            found = matches(log, text, self._source.names(log), language())
            sound = log.is_intact()
        if len(found) == 1:
            [(key, name)] = found
            return redirect(link("records", **{key: name}))
        if found:
            said = phrase("No bearing has the serial number {text}. These match:", text=repr(text))
        else:
            said = phrase("The log holds no bearing {serial}.", serial=repr(text))
        note = phrase(
            "A part of a name is looked for among the open jobs and the latest {number} records.",
            number=LOOKS_BACK,
        )
        return _choices(said, found, note, is_missing=not found, sound=sound)

    def records(self) -> Response:
        number = asked_page()
        with self._source.open() as log:
            form, sound = self._form(log, FILTERS), log.is_intact()
            try:
                wanted = asked_filter(log)
            except BadRequestError as error:  # what was entered stays in the form
                return Response(page("records.html", sound=sound, problem=str(error), **form), 400)
            found, in_work = listing(log, wanted, number), jobs_in_work(log, wanted)
            gauge = wanted.text_for(GAUGE)
            if gauge and not (found.total or in_work or knows_gauge(log, gauge)):
                return Response(
                    page("records.html", sound=sound, problem=_no_gauge(gauge), **form), 404
                )
            return Response(
                page(
                    "records.html", sound=sound, problem="", listing=found, in_work=in_work, **form
                )
            )

    def _form(self, log: Reader, filters: Sequence[str]) -> dict[str, object]:
        return {
            "filters": filters,
            "verdicts": VERDICTS,
            "asked": asked_of(log, *FILTERS, "voided", "imported"),
            "choices": self._source.names(log),
        }

    def download(self, kind: str) -> Response:
        """Every match, through a file, so that a long list takes no memory."""
        folder = tempfile.TemporaryDirectory(prefix="rig-")
        path = Path(folder.name, f"bearings.{kind}")
        with self._source.open() as log:
            wanted = asked_filter(log)
            if not request.args.get("by_start"):  # a program that asks for A-1 must not get A-10
                wanted = replace(wanted, serial=wanted.serial_start, serial_start=None)
            write_export(path, kind, with_status(log, log.records(wanted)))
            in_work = len(jobs_in_work(log, wanted))

        def chunks() -> Iterator[bytes]:
            with path.open("rb") as file:
                yield from iter(partial(file.read, 1 << 16), b"")

        # The file holds records only, so its name tells of the open jobs that match too.
        name = f"bearings-without-{in_work}-in-work.{kind}" if in_work else path.name
        headers = {"Content-Disposition": f'attachment; filename="{name}"'}
        response = Response(chunks(), headers=headers, content_type=_TYPES[kind])
        response.call_on_close(folder.cleanup)
        return response

    def bearing(self) -> str | Response:
        given = asked()
        serial, part = given.get("serial", ""), given.get("part")
        with self._source.open() as log:
            part = part and spelling_of(log, part)
            bearings = [
                b for key, b in bearings_called(log, serial).items() if part in (None, key.part)
            ]
            moved = moved_away(log, serial) if serial else []
            if not (serial and (bearings or moved)):
                return message(
                    phrase("The log holds no bearing {serial}.", serial=repr(serial)), 404
                )
            records = [*with_status(log, moved), *(r for one in bearings for r in one.records)]
            corrected = [
                bearings_called(log, subject.serial)[subject.bearing]
                for subject in {one.bearing: one.subject for one in moved}.values()
            ]
            starts = [j for j in open_jobs(log, serial) if part in (None, j.subject.part)]
            unfinished = [
                (log.job(start.subject.job), list(step_lines(log.entries(start.subject.job))))
                for start in starts
            ]
            stories = [
                (
                    record,
                    list(record_lines(record, language()))[1:],
                    list(step_lines(log.entries(record.subject.job, record.hash))),
                )
                for record in reversed(records)
            ]
            sound = log.is_intact(*(record.subject.job for record in records))
            return page(
                "bearing.html",
                bearings=[_standing(log, bearing) for bearing in bearings],
                corrected=[_standing(log, bearing) for bearing in corrected],
                sound=sound,
                serial=serial,
                stories=stories,
                unfinished=unfinished,
            )

    def certificate(self) -> str | Response:
        given = asked()
        with self._source.open() as log:
            part = given.get("part")
            dossier = find_dossier(log, given.get("serial", ""), part and spelling_of(log, part))
            if not dossier.bearing.is_intact:
                return message(
                    phrase("There is no certificate from a log that is not intact."),
                    409,
                    sound=False,
                )
        subject = dossier.record.subject
        back = (
            phrase("Back to the bearing"),
            link("bearing", serial=subject.serial, part=subject.part),
        )
        return certificates(
            [dossier], self._issuer, navigation=navigation(back), language=language()
        )

    def charts(self) -> str:
        with self._source.open() as log:
            wanted = measured_if_any(log, asked_filter(log))
            return self._drawn(wanted, log.is_intact(), state_of(log, wanted.part))

    def _draw(self, wanted: Filter, sound: bool, _state: object) -> str:
        with self._source.open() as log:
            lot = find_lot(log, wanted, _CHARTED)
        ways_back = (
            (phrase("The part's records"), link("records", part=lot.part)),
            (phrase("The part's times"), link("times", part=lot.part)),
        )
        return lot_page(
            lot,
            sound=sound,
            navigation=navigation(*ways_back),
            link=lambda serial: link("bearing", serial=serial, part=lot.part),
            language=language(),
        )

    def times(self) -> str:
        with self._source.open() as log:
            wanted = replace(asked_filter(log), imported=False)
            window = window_of(log, wanted, _CHARTED, log.is_intact())
            return page(
                "times.html",
                sound=window.sound,
                window=window,
                times=times_of(outlines(log, window.records)),
                **self._form(log, ("part", "order", "lot", "operator", "bench", "since", "until")),
            )

    def gauge(self) -> str | Response:
        with self._source.open() as log:
            name = asked_of(log).get("gauge", "")
            if not knows_gauge(log, name):
                known = [Match(GAUGE.key, one) for one in self._source.names(log)[GAUGE.key]]
                note = phrase("These are the gauges that were used or checked lately.")
                said = _no_gauge(name) if name else phrase("Choose a gauge.")
                return _choices(
                    said, known, note if known else "", is_missing=bool(name), sound=log.is_intact()
                )
            wanted = Filter().where(GAUGE, name)
            records = list(with_status(log, islice(log.newest(wanted), ON_A_PAGE)))
            return page(
                "gauge.html",
                sound=log.is_intact(),
                name=name,
                gauge_name=gauge_name,
                facts=gauge_facts(log, name, records),
                in_work=jobs_in_work(log, wanted),
                records=records,
            )

    def recall(self) -> str:
        number = asked_page()
        with self._source.open() as log:
            recall = _asked_recall(log)
            bearings = recalled(log, recall)
            return page(
                "recall.html",
                sound=log.is_intact(),
                recall=recall,
                gauge=checked_gauge(recall.failed),
                is_from_elsewhere=not log.holds(recall.failed),
                total=len(bearings),
                listed=bearings[_on_page(number)],
                number=number,
                has_more=len(bearings) > number * ON_A_PAGE,
            )

    def download_recall(self) -> Response:
        with self._source.open() as log:
            recall = _asked_recall(log)
            table = csv_of(recall_rows(log, recall))
        name = f"recall-{figures.local(recall.failed.time):%Y-%m-%d-%H%M}.csv"
        headers = {"Content-Disposition": f'attachment; filename="{name}"'}
        return Response(table, headers=headers, content_type=_TYPES["csv"])


def _on_page(number: int) -> slice:
    return slice((number - 1) * ON_A_PAGE, number * ON_A_PAGE)


def _asked_recall(log: Reader) -> Recall:
    recall = recall_of(log, asked("check").get("check", ""))
    if recall is None:
        abort(404, phrase("The log holds no such failed check. Open it from its gauge's page."))
    return recall


def _no_gauge(name: str) -> str:
    return phrase("The log knows no gauge “{name}”. Check the spelling.", name=name)


def _choices(
    text: str, found: Sequence[Match], note: str, *, is_missing: bool, sound: bool
) -> Response:
    shown = page(
        "choices.html", text=text, matches=found, note=note, is_missing=is_missing, sound=sound
    )
    return Response(shown, 404 if is_missing else 200)


def _standing(log: Reader, bearing: Bearing) -> tuple[Bearing, str, list[tuple[Check, str]]]:
    """Give it with the reason for its status, and with each doubt about a gauge."""
    doubts = doubts_about(log, bearing) if bearing.is_intact else []
    return bearing, reason_for(bearing), [(check, doubt_in_words(check)) for check in doubts]
