"""What every page shares: its frame, its links, its filters, and what it says when it fails."""

import logging
from dataclasses import replace
from importlib.resources import files
from urllib.parse import urlencode

from flask import Response, current_app, request
from markupsafe import Markup
from werkzeug.exceptions import HTTPException

from rig.errors import DamagedLogError, InputError, UnreadableLogError
from rig.log.bench.database import LogUnavailableError
from rig.log.filters import FILTERS, Filter, record_filter
from rig.log.model import provenance
from rig.log.model.traceability import BATCH, SEARCHED
from rig.log.plant.errors import ServerAwayError
from rig.log.reader import Reader
from rig.quality.errors import NothingToReportError
from rig.reports.page import render
from rig.setup.languages import Language
from rig.web.names import gauge_meant
from rig_text import Phrase, Text, Value, filled, phrase, phrase_in, text_of

# It renews the front page below the search box, so that a text which is being typed stays.
# It is the only script, and the pages' policy admits it by its hash.
RELOAD_SCRIPT = Markup((files("rig.web") / "templates" / "reload.js").read_text("utf-8"))
_FIELDS = {
    "part": phrase("Part"),
    "serial": phrase("Serial starts with"),
    "verdict": phrase("Verdict"),
    "since": phrase_in("filter", "Since"),
    "until": phrase_in("filter", "Until"),
    **{field.key: field.label for field in SEARCHED},
}
_FAULT = phrase("This page cannot be shown. Tell the person who looks after the log.")
_REFUSALS = {
    404: phrase("This page was not found. Check the address."),
    405: phrase("These pages only show the log. Nothing can be changed here."),
}


class BadRequestError(InputError):
    """The address is at fault. Any other `InputError` means that the log has no such thing."""


def link(page: str, /, **query: object) -> str:
    given = {key: value for key, value in query.items() if value}
    return f"/{page}{'?' if given else ''}{urlencode(given)}"


def language() -> Language:
    chosen: Language = current_app.config["LANGUAGE"]
    return chosen


def page(template: str, **content: object) -> str:
    shared = {
        "link": link,
        "batch": BATCH,
        "labels": _FIELDS,
        "reload_script": RELOAD_SCRIPT,
        "operators_of": provenance.operators,
        "gauge_names_of": provenance.gauge_names,
    }
    return render(template, "rig.web", language(), **shared, **content)


def navigation(*ways_back: tuple[str, str]) -> Markup:
    """For the top of a report. Each way back is a text and an address."""
    return Markup(page("navigation.html", ways_back=ways_back))


def message(text: str, status: int, *, sound: bool = True) -> Response:
    # A screen on the wall must come back by itself.
    again = request.path == "/" and status >= 500
    return Response(page("message.html", text=text, sound=sound, again=again), status)


def status_of(error: InputError) -> int:
    if isinstance(error, ServerAwayError | LogUnavailableError):
        return 503
    if isinstance(error, UnreadableLogError):
        return 500
    return 400 if isinstance(error, BadRequestError) else 404


def failure(error: InputError) -> Response:
    status = status_of(error)
    return message(_for_readers(error), status, sound=not isinstance(error, DamagedLogError))


def _for_readers(error: InputError) -> str:
    """With no name of a file, and no advice for the command line."""
    if isinstance(error, NothingToReportError):
        return error.for_readers
    if isinstance(error, BadRequestError):
        return str(error)
    if status_of(error) == 503:
        return phrase("The log cannot be reached just now. Try again in a minute.")
    if isinstance(error, DamagedLogError):
        if serial := _value_in(str(error), "serial"):
            return phrase("The record of {serial} was changed or damaged.", serial=serial)
        return phrase("The log is damaged, so this page cannot be shown.")
    if isinstance(error, UnreadableLogError):
        return phrase("This version cannot read all of the log. Update bearing-rig on the server.")
    logging.getLogger(__name__).warning("%s: %s", request.path, error)
    return _FAULT


def _value_in(text: Value, name: str) -> Value | None:
    if not (isinstance(text, Text) and isinstance(text.form, Phrase)):
        return None
    values = text.form.values
    inner = (_value_in(value, name) for value in values.values())
    return values.get(name) or next(filter(None, inner), None)


def refusal(error: HTTPException) -> Response:
    status, own = error.code or 500, error.description
    response = message(own if isinstance(own, Text) else _REFUSALS.get(status, _FAULT), status)
    response.headers.update({"Allow": "GET, HEAD"} if status == 405 else {})
    return response


def asked(*keys: str) -> dict[str, str]:
    found = {key: text for key in keys or FILTERS if (text := request.args.get(key, "").strip())}
    if any("\0" in text for text in found.values()):
        raise BadRequestError(
            phrase("The text holds a control character. Enter the text without it.")
        )
    return found


def asked_of(log: Reader, *keys: str) -> dict[str, str]:
    """As `asked`, with the gauge named as the log knows it."""
    given = asked(*keys)
    if "gauge" in given:
        given["gauge"] = gauge_meant(log, given["gauge"], language())
    return given


def asked_page() -> int:
    return request.args.get("page", 1, lambda text: min(max(int(text), 1), 10**6))


def asked_filter(log: Reader) -> Filter:
    """A serial number may be given by its start, and a part in any letter case."""
    given = asked_of(log)
    start, part = given.pop("serial", None), given.pop("part", None)
    try:
        wanted = record_filter(**given, voided=bool(request.args.get("voided")), prefix="")
    except InputError as error:
        raise BadRequestError(_with_labels(str(error))) from None
    imported = True if request.args.get("imported") else None
    return replace(
        wanted, part=part and spelling_of(log, part), serial_start=start, imported=imported
    )


def _with_labels(text: str) -> str:
    """A message names a filter by its key, but the form shows its label."""
    if not (isinstance(text, Text) and isinstance(form := text.form, Phrase)):
        return text
    values = {name: _FIELDS.get(str(value), value) for name, value in form.values.items()}
    return text_of(filled(form.id, values), form._replace(values=values))


def spelling_of(log: Reader, part: str) -> str:
    alike = [known for known in log.parts() if known.casefold() == part.casefold()]
    return alike[0] if alike and part not in alike else part
