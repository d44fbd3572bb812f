"""A length that a planner gives in periods, or in working days or hours."""

import re
from fractions import Fraction
from math import ceil
from typing import Any

from marshmallow import ValidationError, fields

from lowpeak.service.project.exact_json import Document
from lowpeak.service.project.limits import MAX_PERIODS
from lowpeak.service.project.model import Project
from lowpeak.service.project.phrases import UNDATED_DAY_MINUTES
from lowpeak.service.results.lengths import periods_a_day
from lowpeak.service.validation.fields import about
from lowpeak.service.validation.loading import load_project
from lowpeak.service.validation.scalars import whole_number

_LENGTH = re.compile(r"(-?[0-9]{1,8}(?:\.[0-9]{1,6})?) ?([dh])")


class Length(fields.Field[Any]):
    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> Any:
        if not isinstance(value, str):
            return self._number(value)
        if not _LENGTH.fullmatch(value):
            raise ValidationError("Must be a number of periods, or working days or hours such as 2d or 4h.")
        return value

    def _number(self, value: Any) -> Any:
        return whole_number(value, -MAX_PERIODS, MAX_PERIODS)


class Duration(Length):
    def __init__(self, description: str = "") -> None:
        text = f"{description} Periods, or a length such as `2d` or `4h`.".strip()
        super().__init__(metadata=about(text, type=["integer", "string"]))

    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> Any:
        if str(length := super()._deserialize(value, *args, **kwargs)).startswith("-"):
            raise ValidationError("Must not be negative.")
        return length


class Refused(Exception):
    """Its text ends a sentence about one adjustment."""


def periods_in(project: Project, length: str, calendar: str | None) -> Fraction:
    count, unit = _LENGTH.findall(length)[0]
    minutes = project.period_minutes or (project.calendar and project.calendar.period_minutes)
    if unit == "h" and minutes:
        return Fraction(count) * 60 / minutes
    if unit == "h" or not (project.period_minutes or project.calendar):
        raise Refused(f"is {length}, but the project does not count in those. Give a number of periods.")
    if project.period_minutes:
        return Fraction(count) * UNDATED_DAY_MINUTES / project.period_minutes
    return Fraction(count) * Fraction(periods_a_day(project, calendar)).limit_denominator(1440)


def whole_periods(project: Project, length: str, calendar: str | None) -> int:
    """A duration that fills only a part of its last period takes all of it."""
    return ceil(periods_in(project, length, calendar))


def calendars_of(document: Document, activity: Document) -> Project:
    """A project with just enough of that one to count the activity's lengths."""
    members = {key: document.get(key) for key in ("calendar", "calendars", "period_minutes")}
    stand_in = {"id": "any", "duration": 1, "calendar": activity.get("calendar")}
    return load_project({**members, "deadline": 0, "activities": [stand_in]})
