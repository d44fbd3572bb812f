"""The adjustments that say what is uncertain, and how sure the date must be."""

from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

from lowpeak.service.planning.adjustments.lengths import Length, Refused, periods_in
from lowpeak.service.planning.pins import by_id_of, unknown_activities
from lowpeak.service.planning.resource_names import name_of
from lowpeak.service.project.exact_json import Document
from lowpeak.service.project.faults import Fault, InvalidInput
from lowpeak.service.project.limits import DEMAND_DECIMALS, MAX_PERIODS, MONEY_DECIMALS
from lowpeak.service.project.model import Activity, Project
from lowpeak.service.project.money import Money, printed
from lowpeak.service.project.phrases import quoted
from lowpeak.service.results.lengths import length_text
from lowpeak.service.validation.fields import StrictSchema, about
from lowpeak.service.validation.loading import load_project
from lowpeak.service.validation.scalars import exact_number


class _Duration(Length):
    def __init__(self) -> None:
        description = about("Periods, or a length such as `2d` or `4h`.", type=["number", "string"])
        super().__init__(required=True, metadata=description)

    def _number(self, value: Any) -> Any:
        return exact_number(value, 0, MAX_PERIODS, MONEY_DECIMALS)


class GivenEstimateSchema(StrictSchema):
    min = _Duration()
    max = _Duration()


def with_estimates(
    document: Document, wanted: Mapping[str, Mapping[str, Decimal | str] | None]
) -> list[Document]:
    """The project's activities, changed. An estimate of None is dropped."""
    by_id = by_id_of(document["activities"])
    if faults := unknown_activities(wanted, by_id):
        raise InvalidInput(faults)
    bare = {name: {key: value for key, value in by_id[name].items() if key != "estimate"} for name in wanted}
    activities = [bare.get(str(given.get("id")), given) for given in document["activities"]]
    project = load_project({**document, "activities": activities, "due": None, "deadline": 0})
    for activity in project.activities:
        if (estimate := wanted.get(activity.id)) is not None:
            try:
                bare[activity.id]["estimate"] = _in_periods(project, activity, estimate)
            except Refused as error:
                faults.append(Fault("", f"The estimate of {quoted(name_of(by_id[activity.id]))} {error}"))
    if faults:
        raise InvalidInput(faults)
    return activities


def _in_periods(
    project: Project, activity: Activity, estimate: Mapping[str, Decimal | str]
) -> dict[str, Money]:
    least, most = (
        round(periods_in(project, end, activity.calendar), DEMAND_DECIMALS)
        if isinstance(end, str)
        else Fraction(end)
        for end in (estimate["min"], estimate["max"])
    )
    if activity.id not in project.summaries and not 0 <= least <= activity.duration <= most:
        duration = length_text(project, activity.duration, activity.calendar)
        raise Refused(f"must run from at most to at least its duration, which is {duration}.")
    return {"min": printed(least), "max": printed(most)}
