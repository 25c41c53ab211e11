"""Beside each text that the program has made, an event stores what it was made of.

The English stays in its place, for other readers. The key `texts` lists where each text is, and
its form, from which a certificate can say the same in any language.
"""

from collections.abc import Iterable, Iterator
from datetime import date
from functools import cached_property, lru_cache
from typing import Any, assert_never, cast

from msgspec.json import decode as from_json

from rig_text import Figure, Form, Joined, Moment, Phrase, Text, Translations, Value, text_of

Json = dict[str, Any]
KEY = "texts"
_BEFORE_THE_FORMS = f',"{KEY}":'  # in a string, these quotes would be escaped
_JsonPath = list[str | int]
_PlacedForm = tuple[_JsonPath, str | int, Json]  # what holds a text, its key there, and its form


class StoredText(Text):
    """A stored text reads its form only when it is translated, which an export never does."""

    stored: Json

    @cached_property
    def form(self) -> Form:  # type: ignore[override]
        return _form(str.__str__(self), self.stored)


def with_forms(data: Json) -> Json:
    forms = [[place, _stored(text)] for place, text in _texts(data, [])]
    return data | {KEY: forms} if forms else data


def with_texts(stored: str) -> Json:
    """Read an event's data from its JSON. This is the reverse of `with_forms`."""
    own, found, forms = stored.rpartition(_BEFORE_THE_FORMS)
    try:
        data = from_json(own + "}" if found else stored)
        listed = _cached_places(forms) if found else []
    except ValueError:  # they are not the last key
        data = from_json(stored)
        listed = []
    for path, last, form in listed or _places(data.pop(KEY, ())):
        holder = data
        for key in path:
            holder = holder[key]
        text = StoredText(holder[last])
        text.stored = form
        holder[last] = text
    return cast(Json, data)


@lru_cache(maxsize=256)
def _cached_places(forms: str) -> list[_PlacedForm]:
    """Parse the forms once. They are half of a record, and most of a part's records share them."""
    return _places(from_json(forms.removesuffix("}")))


def _places(listed: Iterable[tuple[_JsonPath, Json]]) -> list[_PlacedForm]:
    return [(path, last, form) for (*path, last), form in listed]


def _texts(data: object, place: _JsonPath) -> Iterator[tuple[_JsonPath, Text]]:
    if isinstance(data, Text):
        yield place, data
    elif isinstance(data, dict | list | tuple):
        for key, item in data.items() if isinstance(data, dict) else enumerate(data):
            yield from _texts(item, [*place, key])


def _stored(text: Text) -> Json:
    match text.form:
        case Phrase(id, values, plural, context):
            stored = {
                "id": id if id != text else None,
                "values": {name: _stored_value(value) for name, value in values.items()},
                "plural": plural,
                "context": context,
            }
            return {key: value for key, value in stored.items() if value}
        case Figure():
            return {"figure": True}
        case Joined(parts, between):
            return {"parts": [_stored_value(part) for part in parts], "between": between}
        case Moment(day, time_of_day):
            return {"day": day.isoformat(), "time": time_of_day}
        case Translations(texts):
            return {"languages": dict(texts)}
        case other:
            assert_never(other)


def _stored_value(value: Value) -> object:
    if isinstance(value, Text):
        return [value, _stored(value)]
    return value if isinstance(value, str | int) else str(value)


def _form(english: str, stored: Json) -> Form:
    if "figure" in stored:
        return Figure(english)
    if "parts" in stored:
        return Joined(tuple(map(_value, stored["parts"])), stored["between"])
    if "day" in stored:
        return Moment(date.fromisoformat(stored["day"]), stored["time"])
    if "languages" in stored:
        return Translations(stored["languages"])
    values = {name: _value(value) for name, value in stored.get("values", {}).items()}
    return Phrase(stored.get("id", english), values, stored.get("plural"), stored.get("context"))


def _value(stored: Any) -> Any:
    return text_of(stored[0], _form(*stored)) if isinstance(stored, list) else stored
