"""The records of why there is no schedule."""

from typing import Annotated, NotRequired, TypedDict

from lowpeak.service.project.money import Money


class Remedy(TypedDict):
    """A limit or a date that may be eased."""

    field: Annotated[
        str, "`max`, `available`, `deadline`, `due`, `finish_by`, `not_before`, `start` or `max_lag`."
    ]
    id: Annotated[str | None, "Of its resource or activity. Null for a date of the project."]
    predecessor: NotRequired[Annotated[str, "With `type`, the link whose `max_lag` it is."]]
    type: NotRequired[str]
    to: NotRequired[Annotated[int, "The least units or lag, or the first period, that removes the cause."]]
    to_date: NotRequired[Annotated[str, "That period, where there is a calendar."]]


class Cause(TypedDict):
    # No choice, or each new kind would break a generated client.
    kind: Annotated[
        str,
        "`demand`, `total`, `availability`, `deadline`, `finish_by`, `start`, `clash`, `max_lag`, "
        "`limits`, `search`, `confidence` or more.",
    ]
    message: str
    activities: list[str]
    resources: list[str]
    remedies: Annotated[list[Remedy], "Those with a `to` remove it together. The others may help instead."]


class Soonest(TypedDict):
    """A finish that the limits allow."""

    message: str
    makespan: int
    finish_date: NotRequired[str]
    is_proved: Annotated[bool, "Whether none is sooner."]
    activities: Annotated[list[str], "Those whose `finish_by` it misses."]
    remedies: Annotated[list[Remedy], "The dates that allow it."]


class SmallerCrews(TypedDict):
    message: str
    min: Annotated[
        Money, "For `adjustments.crew`: with it, each activity that passes a limit has a mode within."
    ]


class Refusal(TypedDict):
    reason: Annotated[str, "Why there is no schedule. Only if `infeasible` or `unknown`."]
    causes: NotRequired[Annotated[list[Cause], "Beside `reason`: all that are known, each with its facts."]]
    soonest: NotRequired[Annotated[Soonest, "Beside `reason`, where limits bind and a search found one."]]
    smaller_crews: NotRequired[Annotated[SmallerCrews, "Beside `reason`, where they would fit the limits."]]
