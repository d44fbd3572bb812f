"""The records of how sure a schedule is. Every figure in them is an estimate."""

from typing import Annotated, NotRequired, TypedDict

from lowpeak.service.project.money import Money

Error = Annotated[float, "The true chance is within this of the estimate, 19 times in 20."]
_Finish = Annotated[int | None, "In periods. Null if by then some work can no longer be done at all."]
_Date = Annotated[str | None, "Only with a calendar."]


class Remark(TypedDict):
    code: str
    message: str


class LikelyFinishes(TypedDict):
    p10: _Finish
    p50: _Finish
    p80: _Finish
    p90: _Finish
    p10_date: NotRequired[_Date]
    p50_date: NotRequired[_Date]
    p80_date: NotRequired[_Date]
    p90_date: NotRequired[_Date]


class LikelyCosts(TypedDict):
    runs: Annotated[int, "Under hire, only the first runs are priced."]
    p10: Money | None
    p50: Money | None
    p80: Money | None
    p90: Money | None


class FinishBy(TypedDict):
    finish: int
    finish_date: NotRequired[_Date]
    chance: float
    error: Error


class Outlook(TypedDict):
    runs: int
    finish: LikelyFinishes
    on_time: Annotated[
        float | None, "The chance of meeting the deadline, or else the due date. Null for `level`."
    ]
    on_time_error: Annotated[float | None, "The true chance is within this of it, 19 times in 20."]
    cost: Annotated[LikelyCosts, "Of `cost.total`, with each run's own lateness and stays."]
    distribution: Annotated[list[FinishBy], "The chance of finishing by each of up to 50 times."]


class Critical(TypedDict):
    id: Annotated[str, "Of the activity."]
    chance: Annotated[float, "That it is on the chain that sets the finish."]
    error: Error


class Missed(TypedDict):
    rule: Annotated[str, "`finish_by`, `start` or `max_lag`."]
    id: Annotated[str, "Of the activity, or the link's successor."]
    predecessor: NotRequired[str]
    chance: float
    error: Error
    message: str


class ExtraUnit(TypedDict):
    resource: str
    price: Annotated[Money, "Under hire, as if it stayed from the resource's first work to its last."]
    gain: Annotated[float | None, "What it adds to `on_time`."]
    error: Annotated[float | None, "Of that."]
    sooner: Annotated[int, "The periods by which it brings the P80 forward."]
    over_limit: Annotated[bool, "Whether it would pass the resource's `max`."]


class FurtherRisk(TypedDict):
    sure_by: NotRequired[Annotated[FinishBy, "Only with a `confidence`: the soonest date that is that sure."]]
    as_dated: NotRequired[
        Annotated[Outlook, "Only under hire: if no work starts before its scheduled start."]
    ]


class Risk(Outlook, FurtherRisk):
    headline: Annotated[str, "Such as `62% chance of finishing by 7 May 2027`."]
    remarks: Annotated[list[Remark], "The figures in words, beside those of the comparison."]
    critical: Annotated[list[Critical], "The likeliest first. Those that never set the finish are left out."]
    missed: Annotated[list[Missed], "The activities' own dates and maximum lags that may break, up to 50."]
    extra_units: Annotated[list[ExtraUnit], "One more unit of each: the most gain for its price first."]
