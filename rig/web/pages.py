"""The pages. Users' text is in a URL's query only, where any character may stand."""

import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from itertools import islice
from pathlib import Path

from flask import Flask, Response, redirect, request
from werkzeug.exceptions import HTTPException
from werkzeug.wrappers import Response as AnyResponse

from rig.errors import InputError
from rig.exchange.export import write_export
from rig.log.bearings import (
    bearings_called,
    jobs_in_work,
    moved_away,
    open_jobs,
    state_of,
    with_status,
)
from rig.log.filters import FILTERS, Filter
from rig.log.model.reasons import reason_for
from rig.log.model.results import VERDICTS
from rig.log.model.status import Bearing
from rig.log.model.traceability import BATCH, GAUGE
from rig.log.outlines import outlines
from rig.log.reader import Reader
from rig.log.recall import doubt_in_words, doubts_about
from rig.quality.selection import window_of
from rig.quality.times import times_of
from rig.reports.certificate import certificates
from rig.reports.dossier import find_dossier
from rig.reports.lot import find_lot, lot_page
from rig.reports.story import event_lines, record_lines
from rig.setup.office import Issuer
from rig.setup.roles import gauge_name
from rig.web.gauge import gauge_facts
from rig.web.listing import ON_A_PAGE, listing
from rig.web.overview import measured_if_any, overview
from rig.web.page import (
    BadRequestError,
    asked,
    asked_filter,
    failure,
    language,
    link,
    message,
    navigation,
    page,
    refusal,
    spelling_of,
)
from rig.web.source import Source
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
        pages.records,
        pages.bearing,
        pages.certificate,
        pages.charts,
        pages.times,
        pages.gauge,
    ):
        app.get(f"/{view.__name__}")(view)
    app.get(f"/records.<any({', '.join(_TYPES)}):kind>")(pages.download)
    app.register_error_handler(InputError, failure)
    app.register_error_handler(HTTPException, refusal)


class _Pages:
    def __init__(self, source: Source, issuer: Issuer) -> None:
        self._source, self._issuer = source, issuer
        self._drawn = lru_cache(maxsize=32)(self._draw)

    def front(self) -> str:
        with self._source.open() as log:
            return page("front.html", name=log.name, sound=log.is_intact(), now_at=overview(log))

    def search(self) -> AnyResponse:
        """A scanned serial number, or else an order, lot, gauge or part, or a number's start."""
        text = "".join(filter(lambda c: c >= " ", request.args.get("q", ""))).strip()
        with self._source.open() as log:
            if text and not (bearings_called(log, text) or moved_away(log, text)):
                filters = {field.key: Filter().where(field, text) for field in (*BATCH, GAUGE)}
                filters |= {
                    "part": Filter(spelling_of(log, text)),
                    "serial": Filter(serial_start=text),
                }
                for key, wanted in filters.items():
                    if next(log.records(wanted, newest_first=True), None):
                        return redirect(link("records", **{key: text}))
        return redirect(link("bearing" if text else "records", serial=text))

    def records(self) -> Response:
        number = request.args.get("page", 1, lambda text: min(max(int(text), 1), 10**6))
        with self._source.open() as log:
            form, sound = self._form(log, FILTERS), log.is_intact()
            try:
                wanted = asked_filter(log)
            except BadRequestError as error:  # what was entered stays in the form
                return Response(page("records.html", sound=sound, problem=str(error), **form), 400)
            found, in_work = listing(log, wanted, number), jobs_in_work(log, wanted)
            return Response(
                page(
                    "records.html", sound=sound, problem="", listing=found, in_work=in_work, **form
                )
            )

    def _form(self, log: Reader, filters: Sequence[str]) -> dict[str, object]:
        return {
            "filters": filters,
            "verdicts": VERDICTS,
            "asked": asked(*FILTERS, "voided", "imported"),
            "choices": {"part": log.parts(), "operator": self._source.operators(log)},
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
            if not (serial and (bearings or moved_away(log, serial))):
                return message(
                    phrase("The log holds no bearing {serial}.", serial=repr(serial)), 404
                )
            records = [*moved_away(log, serial), *(r for one in bearings for r in one.records)]
            unfinished = [j for j in open_jobs(log, serial) if part in (None, j.subject.part)]
            stories = [
                (
                    record,
                    list(record_lines(record, language()))[1:],
                    list(event_lines(log.entries(record.subject.job, record.hash), language())),
                )
                for record in reversed(records)
            ]
            sound = log.is_intact(*(record.subject.job for record in records))
            return page(
                "bearing.html",
                bearings=[(bearing, _findings_on(log, bearing)) for bearing in bearings],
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

    def gauge(self) -> str:
        name = asked().get("gauge", "")
        with self._source.open() as log:
            wanted = Filter().where(GAUGE, name)
            records = list(with_status(log, islice(log.newest(wanted), ON_A_PAGE))) if name else []
            return page(
                "gauge.html",
                sound=log.is_intact(),
                name=name,
                gauge_name=gauge_name,
                facts=gauge_facts(log, name, records),
                in_work=jobs_in_work(log, wanted) if name else [],
                records=records,
            )


def _findings_on(log: Reader, bearing: Bearing) -> list[str]:
    """Give the reason for its status, and then each doubt about a gauge."""
    doubts = doubts_about(log, bearing) if bearing.is_intact else []
    return [reason_for(bearing), *map(doubt_in_words, doubts)]
