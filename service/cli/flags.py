"""The flags that `solve`, `curve` and `convert` share."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import dataclass, is_dataclass
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

PlanFile = Annotated[
    Path,
    typer.Argument(
        metavar="FILE",
        help="Project JSON, a file of Primavera, MS Project or the like, a sheet or a benchmark instance. "
        "A - reads standard input.",
    ),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print the result as JSON, alone on standard output.")]
Report = Annotated[Path | None, typer.Option(metavar="FILE.html", help="Write the charts as one HTML page.")]
ReportPrices = Annotated[
    bool, typer.Option(help="Whether the report shows, or even holds, any price or cost.")
]
Outputs = Annotated[
    list[Path] | None,
    typer.Option(
        "--output", "-o", metavar="FILE", help="Write .json, .csv, .xlsx, .xml or .xer. Repeatable."
    ),
]
StartFrom = Annotated[
    Path | None, typer.Option(metavar="RESULT.json", help="Stay near the schedule of an earlier result.")
]
WrittenOrder = Annotated[
    Literal["constraints", "links"],
    typer.Option(help="How .xml and .xer hold delayed work; links where they can."),
]


def _flag(panel: str, metavar: str, description: str) -> Any:
    return typer.Option(metavar=metavar, help=description, rich_help_panel=panel)


_terms = functools.partial(_flag, "Prices and dates")
_dates = functools.partial(_flag, "Dates of activities (repeatable)")
_crews = functools.partial(_flag, "Crews and modes (repeatable)")
_risk = functools.partial(_flag, "Uncertainty")
_update = functools.partial(_flag, "Updating a plan")
_reading = functools.partial(_flag, "Reading the file")
_search = functools.partial(_flag, "Search")


@dataclass(frozen=True)
class PlanFlags:
    price: Annotated[list[str] | None, _terms("NAME=COST", "A resource's unit cost. Repeatable.")] = None
    period_cost: Annotated[
        list[str] | None, _terms("NAME=COST", "A unit's price for each period on site. Repeatable.")
    ] = None
    mobilisation_cost: Annotated[
        list[str] | None, _terms("NAME=COST", "The price of each arrival. Repeatable.")
    ] = None
    pay: Annotated[str | None, _terms("project|stay", "Pay the file's rates throughout, or by the stay.")] = (
        None
    )
    limits: Annotated[
        str | None, _terms("file|given", "Take the file's units as each max; or none, even for level.")
    ] = None
    owned: Annotated[list[str] | None, _terms("NAME=N", "Units that cost nothing. Repeatable.")] = None
    max: Annotated[list[str] | None, _terms("NAME=N", "The greatest capacity. Repeatable.")] = None
    resource: Annotated[list[str] | None, _terms("NAME", "Count only these resources. Repeatable.")] = None
    prices: Annotated[Path | None, _terms("SHEET", "A sheet of prices. Flags override it.")] = None
    due: Annotated[str | None, _terms("WHEN", "A period or an ISO date. Hard if lateness has no price.")] = (
        None
    )
    due_factor: Annotated[str | None, _terms("F", "Set the due date to F times the critical path.")] = None
    tardiness_cost: Annotated[str | None, _terms("COST", "The price of each period past the due date.")] = (
        None
    )
    deadline: Annotated[str | None, _terms("WHEN", "A period or an ISO date that must hold.")] = None
    pin: Annotated[
        list[str] | None, _dates("ID[=WHEN]", "Hold an activity at its planned start, or a date.")
    ] = None
    not_before: Annotated[list[str] | None, _dates("ID=WHEN", "Change an earliest start; null drops it.")] = (
        None
    )
    finish_by: Annotated[list[str] | None, _dates("ID=WHEN", "Change a latest finish; null drops it.")] = None
    unpin: Annotated[list[str] | None, _dates("ID", "Drop an activity's fixed start, pinned or its own.")] = (
        None
    )
    remove_pin: Annotated[
        list[str] | None, _dates("ID", "Undo a pin, back to any fixed start that it replaced.")
    ] = None
    max_lag: Annotated[
        list[str] | None,
        _dates("FROM,TO[,TYPE]=LAG", "The longest wait on a link: periods, 2d or 4h. null drops it."),
    ] = None
    crew: Annotated[
        list[str] | None,
        _crews(
            "[NAME=]MIN:MAX", "Let crews be these multiples of their size, such as 0.5:2; or one resource's."
        ),
    ] = None
    crew_of: Annotated[list[str] | None, _crews("ID=MIN:MAX", "The same for one activity.")] = None
    mode: Annotated[list[str] | None, _crews("ID=MODE", "Hold an activity to one of its modes.")] = None
    uncertainty: Annotated[
        str | None, _risk("typical|MIN:MAX[:R]", "Let durations be these multiples, with the correlation R.")
    ] = None
    estimate: Annotated[
        list[str] | None,
        _risk("ID=MIN:MAX", "One activity's shortest and longest: periods, 2d or 4h. Repeatable."),
    ] = None
    risks: Annotated[Path | None, _risk("FILE.json", "A list of events that may happen.")] = None
    confidence: Annotated[
        str | None, _risk("CHANCE", "Meet the date with this chance, such as 0.8 or 80%.")
    ] = None
    progress: Annotated[Path | None, _update("FILE.json", "A status date and the actuals.")] = None
    freeze: Annotated[str | None, _update("WHEN", "Keep the work that was to start before then.")] = None
    duration: Annotated[
        list[str] | None, _update("ID=LENGTH", "A new duration: periods, 2d or 4h. Repeatable.")
    ] = None
    demand: Annotated[
        list[str] | None, _update("ID,RESOURCE=UNITS", "A new demand. 0 drops it. Repeatable.")
    ] = None
    start_constraints: Annotated[
        str | None, _reading("keep|drop", "Whether the file's constraints keep work from starting sooner.")
    ] = None
    encoding: Annotated[str | None, _reading("NAME", "The file's code page, such as cp1256.")] = None
    date_order: Annotated[str | None, _reading("dmy|mdy", "How a sheet means 01/02/2027.")] = None
    decimal_mark: Annotated[str | None, _reading("point|comma", "How a sheet means 1,250.")] = None
    project_id: Annotated[str | None, _reading("ID", "The one project to read from a P6 file.")] = None
    column: Annotated[
        list[str] | None, _reading("HEADER=ROLE", "What a sheet's column is: demand, ignore... Repeatable.")
    ] = None


@dataclass(frozen=True)
class SearchFlags:
    algorithm: Annotated[str, _search("NAME", "auto, mbs-maea, ga, cp-sat or early-start.")] = "auto"
    time_limit: Annotated[float, _search("SECONDS", "How long to search.")] = 10
    max_evaluations: Annotated[int | None, _search("N", "Stop after N schedules, for a repeatable run.")] = (
        None
    )
    seed: Annotated[int, _search("N", "The seed of the search's random choices.")] = 0
    threads: Annotated[int | None, _search("N", "The cores to use; 2 by default.")] = None
    runs: Annotated[int | None, _risk("N", "How often to play the result out; up to 4,000 by default.")] = (
        None
    )
    setting: Annotated[
        list[str] | None, _search("NAME=VALUE", "A setting of mbs-maea or ga. Repeatable.")
    ] = None


def with_flag_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Shows Typer each field of a dataclass parameter as a flag of its own."""
    own = inspect.signature(command).parameters
    groups: dict[str, Any] = {name: p.annotation for name, p in own.items() if is_dataclass(p.annotation)}
    members = {name: inspect.signature(group).parameters for name, group in groups.items()}

    @functools.wraps(command)
    def spread(**values: Any) -> None:
        built = {
            name: group(**{key: values.pop(key) for key in members[name]}) for name, group in groups.items()
        }
        command(**values, **built)

    flat = [
        parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY)
        for name in own
        for parameter in (members[name].values() if name in groups else [own[name]])
    ]
    spread.__signature__ = inspect.Signature(flat)  # type: ignore[attr-defined]
    spread.__annotations__ = {parameter.name: parameter.annotation for parameter in flat}
    return spread
