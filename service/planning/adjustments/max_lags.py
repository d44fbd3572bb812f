"""The adjustment that gives links a maximum lag, for which a planner's tool has no field."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from math import floor
from typing import Any

from marshmallow import fields, validate

from lowpeak.service.planning.adjustments.lengths import Length, Refused, periods_in
from lowpeak.service.planning.pins import by_id_of, unknown_activities
from lowpeak.service.planning.resource_names import name_of
from lowpeak.service.project.exact_json import Document
from lowpeak.service.project.faults import Fault, InvalidInput
from lowpeak.service.project.limits import MAX_FAULTS
from lowpeak.service.project.model import LINK_TYPES
from lowpeak.service.project.phrases import listed, quoted
from lowpeak.service.results.lengths import length_text
from lowpeak.service.validation.fields import StrictSchema, Text, about
from lowpeak.service.validation.loading import load_project


class MaxLagSchema(StrictSchema):
    predecessor = Text(required=True)
    successor = Text(required=True)
    type = fields.String(
        validate=validate.OneOf(LINK_TYPES), metadata=about("Needed only where the two have several links.")
    )
    max_lag = Length(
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
        except Refused as error:
            ends_named = f"{quoted(name_of(before))} to {quoted(name_of(after))}"
            faults.append(Fault("", f"The maximum lag from {ends_named} {error}"))
    if faults:
        raise InvalidInput(faults[:MAX_FAULTS])
    return [{**a, "predecessors": changed[id(a)]} if id(a) in changed else a for a in document["activities"]]


def links_of(activity: Document) -> Iterator[Document]:
    """Each as an object, with its type."""
    return map(_spelt_out, activity.get("predecessors") or ())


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
        raise Refused(f"needs a link from the one to the other, and there is none.{hint}")
    if wanted is None and len(set(types.values())) > 1:
        raise Refused(f"needs a type, as they have several links: {known}.")
    if not (places := [place for place, kind in types.items() if wanted in (None, kind)]):
        raise Refused(f"is for a link of type {wanted}, and they have only {known}.")
    return places


def _limited(link: Document, length: int | str | None, project: Any) -> Document:
    if length is None:
        return {key: value for key, value in link.items() if key != "max_lag"}
    # Rounded down, so that it still holds.
    periods = (
        length if isinstance(length, int) else floor(periods_in(project(), length, link.get("calendar")))
    )
    if isinstance(lag := link.get("lag", 0), int) and periods < lag:
        raise Refused(f"is below the link's own lag of {length_text(project(), lag, link.get('calendar'))}.")
    return {**link, "max_lag": periods}
