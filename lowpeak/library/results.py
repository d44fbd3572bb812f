"""The answers that a caller gets."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, cast

from lowpeak.library import fields, notebook, records, rows
from lowpeak.library.errors import refusal
from lowpeak.library.files import path_of
from lowpeak.library.projects import Project, as_project
from lowpeak.library.records import Fields
from lowpeak.library.values import usual_decimals
from lowpeak.library.writing import FORMATS, PAGES, Solved, refuse_unwritable, write_answer
from lowpeak.service.formats.options import Order
from lowpeak.service.intake import Accepted
from lowpeak.service.planning.completion import completed
from lowpeak.service.results.points import cheapest_point, scheduled_points
from lowpeak.service.results.records import Answer, Scheduled

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class _About(Fields):
    def __init__(self, document: Mapping[str, Any], solved: Solved) -> None:
        super().__init__(document)
        self._solved = solved

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _About) and self._document == other._document

    def __iter__(self) -> Iterator[Any]:
        raise TypeError(f"A {type(self).__name__} is no list or dict. Use one of its fields, or to_dict().")

    @property
    def project(self) -> Project:
        """The project that this is about, with its adjustments."""
        return as_project(self._solved.accepted, self._solved.origin)


class _Searched(_About):
    @usual_decimals()
    def __init__(self, document: Mapping[str, Any], solved: Solved) -> None:
        # A service of an earlier release gives a result without its comparison.
        super().__init__(completed(solved.accepted.project, cast(Answer, document)), solved)

    @property
    def stopped_early(self) -> bool:
        """Whether Ctrl-C, `on_progress` or a cancellation ended the search."""
        return self._solved.is_stopped

    @property
    def _answer(self) -> Answer:
        return cast(Answer, self._document)

    def _write(self, path: fields.Path, suffixes: Collection[str], order: Order, prices: bool) -> list[str]:
        if (target := path_of(path)) is None:
            raise refusal("/path", f"Must be a file's name, not {type(path).__name__}.")
        refuse_unwritable(target, suffixes, self._solved.origin)
        return write_answer(target, self._answer, self._solved, order, prices=prices)

    def _with_schedule(self) -> Scheduled:
        if found := cheapest_point(self._answer):
            return found
        raise refusal("", f"There is no schedule to draw: the result is {notebook.headline(self._answer)}")

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {notebook.headline(self._answer)}>"

    def _repr_html_(self) -> str:
        return notebook.html_of(self._solved.accepted.project, self._answer)


class Result(_Searched):
    """Capacities and a schedule, or the reason why there are none.

    Its attributes are the fields of a result in docs/project.md, with the same values: times are periods,
    dates are ISO text, and amounts are ints or floats. An optional field that is absent is None.

    Attributes:
        status: "optimal" (proved) or "feasible"; else "infeasible" (proved) or "unknown", with a `reason`.
        cost: Its `total` is `resources` plus `tardiness`. None if there is no schedule.
        capacities: By resource id, owned units included.
        schedule: Every activity's `start` and `finish`, and why it waits, in the project's order.
        mode_changes: With modes, the activities that are not in their own, and what each change is for.
        opened_links: Links that were tight in the plan, and have opened the most.
        since: With `start_from`: what has moved, and what that saves.
        lower_bound: No schedule costs less.
        comparison: What it is set against, and the `saving`.
        tally: The cost's `money`, apart from the `units` that have no price.
        risk: If the project is uncertain: its likely `finish`, and its chance of being `on_time`.
        proof: What exactly is proved.
        baseline: The figures with everything at its earliest start.
        planned: The figures of the planner's own dates, if the project has them.
        warnings: Those that may cost most come first.
    """

    status: Literal["optimal", "feasible", "infeasible", "unknown"]
    reason: str | None
    causes: list[records.Record] | None
    soonest: records.Record | None
    smaller_crews: records.Record | None
    cost: records.Cost | None
    lower_bound: float | None
    gap: float | None
    makespan: int | None
    makespan_bound: int | None
    start_date: str | None
    finish_date: str | None
    capacities: dict[str, int]
    schedule: list[records.ScheduledActivity]
    mode_changes: list[records.ModeChange] | None
    opened_links: list[records.OpenedLink] | None
    since: records.Since | None
    finish_chain: list[str] | None
    usage: dict[str, records.Usage]
    wbs: list[records.WbsElement] | None
    comparison: records.Comparison | None
    tally: records.Tally | None
    unpriced: list[str] | None
    proof: records.Proof | None
    risk: records.Risk | None
    remarks: list[records.Remark] | None
    overloaded: list[str] | None
    is_point: bool | None
    past_deadline: bool | None
    baseline: records.Figures
    planned: records.Planned | None
    search: records.Search
    warnings: list[records.ProjectWarning]
    caveats: list[records.ProjectWarning] | None

    def write(self, path: fields.Path, *, order: Order = "constraints", prices: bool = True) -> list[str]:
        """Writes a file, and replaces any that is there, unless that is the plan that was read.

        Args:
            path: Its ending sets the format: .json, .csv, .xlsx, .html (a report), .xml (MS Project's, or
                Primavera's for a plan that came as that) or, for a plan that came as XER, .xer.
            order: With "links", .xml and .xer hold delayed work by links where they can.
            prices: With False, a report has no money in it.

        Returns:
            Notes of what had to change to suit the format, if anything did.

        Raises:
            InvalidInput: The name will not do, or the format needs a schedule and there is none.
        """
        return self._write(path, [*FORMATS, *PAGES], order, prices)

    def schedule_rows(self) -> list[dict[str, Any]]:
        """For `pandas.DataFrame`: each activity's entry in `schedule`, with its `name` and `duration`.

        Its dates are datetimes, and `held_by` is a text that names what it waits for.
        """
        return rows.schedule_rows(self._solved.accepted.project, self._document)

    def resource_rows(self) -> list[dict[str, Any]]:
        """For `pandas.DataFrame`: each `resource` with its `name`, `capacity`, prices and `usage`."""
        return rows.resource_rows(self._solved.accepted.project, self._document)

    def load_rows(self) -> list[dict[str, Any]]:
        """For `pandas.DataFrame`: the `units` of each `resource` in use, from each `start` to its `finish`.

        A resource's rows cover the whole project, idle times too. Each has its `name`, and any dates.
        """
        return rows.load_rows(self._solved.accepted.project, self._document)

    def plot_usage(self, resources: Iterable[str] | None = None) -> "list[Axes]":
        """Draws each resource's load and capacity over time, against the plan's or the early starts' load.

        Args:
            resources: Their ids or names. By default those in use, or the eight dearest of them.

        Returns:
            The matplotlib axes of a new figure, one for each resource.
        """
        from lowpeak.library.plots import plot_usage

        return plot_usage(self._solved.accepted.project, self._with_schedule(), resources)

    def plot_gantt(self, activities: Iterable[str] | None = None, *, ax: "Axes | None" = None) -> "Axes":
        """Draws a bar for each activity, over its place in the plan or the early starts.

        Args:
            activities: Their ids. By default all, which are named only if there are at most 80.
            ax: The matplotlib axes to draw on, and return. By default, those of a new figure.
        """
        from lowpeak.library.plots import plot_gantt

        return plot_gantt(self._solved.accepted.project, self._with_schedule(), activities, ax)

    def plot_risk(self, *, ax: "Axes | None" = None) -> "Axes":
        """Draws the chance of finishing by each date, beside that of the plan or the early starts.

        Args:
            ax: The matplotlib axes to draw on, and return. By default, those of a new figure.

        Raises:
            InvalidInput: Nothing in the project is uncertain.
        """
        from lowpeak.library.plots import plot_risk

        return plot_risk(self._solved.accepted.project, self._with_schedule(), ax)


class Curve(_Searched):
    """What each finish date costs. It can be counted, indexed and looped over as its `points` can.

    Attributes:
        points: Results, by rising makespan and falling cost of resources. If no schedule was found, the one
            point says why.
    """

    def __getitem__(self, name: str | int) -> Any:
        if not isinstance(name, str):
            return self.points[name]
        return self.points if name == "points" else super().__getitem__(name)

    def __iter__(self) -> Iterator[Result]:
        return iter(self.points)

    def __len__(self) -> int:
        return len(self.points)

    @cached_property
    def points(self) -> list[Result]:
        return [
            Result(point, replace(self._solved, point=place))
            for place, point in enumerate(self._document["points"])
        ]

    @property
    def cheapest(self) -> Result:
        """The point of least total cost, lateness included. It may end after the `deadline`."""
        found = cheapest_point(self._answer)
        return next((point for point in self.points if point._document is found), self.points[0])

    def write(self, path: fields.Path, *, prices: bool = True) -> list[str]:
        """Writes .json or an .html report, as `Result.write` does. Any other format holds a single point."""
        return self._write(path, [".json", *PAGES], "constraints", prices)

    def rows(self) -> list[dict[str, Any]]:
        """For `pandas.DataFrame`: each point's finish, costs and gap, and its capacities by resource name."""
        return rows.curve_rows(self._solved.accepted.project, scheduled_points(self._answer))

    def plot(self, *, ax: "Axes | None" = None) -> "Axes":
        """Draws cost against finish on the matplotlib axes `ax`, or on a new figure's, and returns them."""
        from lowpeak.library.plots import plot_curve

        cheapest = self._with_schedule()
        return plot_curve(self._solved.accepted.project, scheduled_points(self._answer), cheapest, ax)


class Check(_About):
    """What can be said of a project without a search. Its attributes are those of a check in docs/project.md.

    Attributes:
        critical_path: The makespan with everything at its earliest start.
        critical_activities: One chain that sets it.
        baseline: The cost and capacities of those starts.
        schedule: Only if one was given: its figures, whether it is `valid`, and its `broken_rules`.
        risk: If the project is uncertain: of that schedule, or else of the `comparison`.
        warnings: One has the code "infeasible" if the project is plainly impossible.
    """

    critical_path: int
    critical_activities: list[str]
    due: int | None
    deadline: int | None
    due_date: str | None
    deadline_date: str | None
    baseline: records.Figures
    comparison: records.ComparedSchedule
    baseline_schedule: list[records.ScheduledActivity]
    baseline_usage: dict[str, records.Usage] | None
    planned: records.Planned | None
    planned_schedule: list[records.ScheduledActivity] | None
    planned_usage: dict[str, records.Usage] | None
    schedule: records.PricedSchedule | None
    risk: records.Risk | None
    causes: list[records.Record] | None
    warnings: list[records.ProjectWarning]

    def __repr__(self) -> str:
        return f"<Check: {notebook.check_headline(self._document)}>"


def exact_answer(found: Result | Curve) -> tuple[Answer, Accepted]:
    """For the command line, which prints money to its last digit."""
    return found._answer, found._solved.accepted
