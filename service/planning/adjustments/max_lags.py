"""The adjustment that gives links a maximum lag, for which a planner's tool has no field."""

import re
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache
from math import floor
from typing import Any

from marshmallow import ValidationError, fields, validate

from lowpeak.service.planning.pins import by_id_of, unknown_activities
from lowpeak.service.planning.resource_names import name_of
from lowpeak.service.project.exact_json import Document
from lowpeak.service.project.faults import Fault, InvalidInput
from lowpeak.service.project.limits import MAX_FAULTS, MAX_PERIODS
from lowpeak.service.project.model import LINK_TYPES, Project
from lowpeak.service.project.phrases import UNDATED_DAY_MINUTES, listed, quoted
from lowpeak.service.results.lengths import length_text, periods_a_day
from lowpeak.service.validation.fields import StrictSchema, Text, about
from lowpeak.service.validation.loading import load_project
from lowpeak.service.validation.scalars import whole_number

_LENGTH = re.compile(r"(-?[0-9]{1,8}(?:\.[0-9]{1,6})?) ?([dh])")


class _Length(fields.Field[int | str]):
    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> int | str:
        if not isinstance(value, str):
            return whole_number(value, -MAX_PERIODS, MAX_PERIODS)
        if not _LENGTH.fullmatch(value):
            raise ValidationError("Must be a number of periods, or working days or hours such as 2d or 4h.")
        return value


class MaxLagSchema(StrictSchema):
    predecessor = Text(required=True)
    successor = Text(required=True)
    type = fields.String(
        validate=validate.OneOf(LINK_TYPES), metadata=about("Needed only where the two have several links.")
    )
    max_lag = _Length(
        required=True,
        allow_none=True,
        metadata=about(
            "Periods, or a length such as `2d` or `4h`. Null drops it.", type=["integer", "string"]
        ),
    )


def with_max_lags(document: Document, wanted: Sequence[Mapping[str, Any]]) -> list[Document]:
    """The project's activities, changed."""
    by_id = by_id_of(document["activities"])
    ends = dict.fromkeys(each[end] for each in wanted for end in ("predecessor", "successor"))
    if faults := unknown_activities(ends, by_id):
        raise InvalidInput(faults)
    project = cache(lambda: load_project({**document, "due": None, "deadline": 0}))
    changed: dict[int, list[Any]] = {}
    for each in wanted:
        before, after = by_id[each["predecessor"]], by_id[each["successor"]]
        given = after.get("predecessors")
        links = changed.setdefault(id(after), list(given) if isinstance(given, list) else [])
        try:
            for place in _places(links, before, after, each.get("type")):
                links[place] = _limited(_spelt_out(links[place]), each["max_lag"], project)
        except _Refused as error:
            ends_named = f"{quoted(name_of(before))} to {quoted(name_of(after))}"
            faults.append(Fault("", f"The maximum lag from {ends_named} {error}"))
    if faults:
        raise InvalidInput(faults[:MAX_FAULTS])
    return [{**a, "predecessors": changed[id(a)]} if id(a) in changed else a for a in document["activities"]]


def links_of(activity: Document) -> Iterator[Document]:
    """Each as an object, with its type."""
    return map(_spelt_out, activity.get("predecessors") or ())


class _Refused(Exception):
    """Its text ends a sentence about one maximum lag."""


def _spelt_out(link: Any) -> Document:
    return {"id": None, "type": "FS", **link} if isinstance(link, dict) else {"id": link, "type": "FS"}


def _places(links: Sequence[Any], before: Document, after: Document, wanted: str | None) -> list[int]:
    types = {
        place: str(link["type"])
        for place, link in enumerate(map(_spelt_out, links))
        if link["id"] == before["id"]
    }
    known = listed(dict.fromkeys(types.values()))
    if not types:
        others = before.get("predecessors")
        is_reversed = isinstance(others, list) and any(
            _spelt_out(link)["id"] == after["id"] for link in others
        )
        hint = " They are linked the other way round: name the predecessor first." if is_reversed else ""
        raise _Refused(f"needs a link from the one to the other, and there is none.{hint}")
    if wanted is None and len(set(types.values())) > 1:
        raise _Refused(f"needs a type, as they have several links: {known}.")
    if not (places := [place for place, kind in types.items() if wanted in (None, kind)]):
        raise _Refused(f"is for a link of type {wanted}, and they have only {known}.")
    return places


def _limited(link: Document, length: int | str | None, project: Any) -> Document:
    if length is None:
        return {key: value for key, value in link.items() if key != "max_lag"}
    periods = length if isinstance(length, int) else _periods(project(), length, link.get("calendar"))
    if isinstance(lag := link.get("lag", 0), int) and periods < lag:
        raise _Refused(f"is below the link's own lag of {length_text(project(), lag, link.get('calendar'))}.")
    return {**link, "max_lag": periods}


def _periods(project: Project, length: str, calendar: str | None) -> int:
    """Rounded down, so that it still holds."""
    count, unit = _LENGTH.findall(length)[0]
    minutes = project.period_minutes or (project.calendar and project.calendar.period_minutes)
    if unit == "h" and minutes:
        return floor(Fraction(count) * 60 / minutes)
    if unit == "h" or not (project.period_minutes or project.calendar):
        raise _Refused(f"is {length}, but the project does not count in those. Give a number of periods.")
    if project.period_minutes:
        return floor(Fraction(count) * UNDATED_DAY_MINUTES / project.period_minutes)
    return floor(Fraction(count) * Fraction(periods_a_day(project, calendar)).limit_denominator(1440))
