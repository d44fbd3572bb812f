"""Charts by matplotlib. Time runs along the working time of the project, and is labelled with its dates."""

from collections.abc import Iterable, Sequence
from decimal import Decimal

from lowpeak.library.errors import public_errors, refusal
from lowpeak.library.rows import name_of, recount, unbroken
from lowpeak.library.values import usual_decimals
from lowpeak.service.planning.references import References
from lowpeak.service.planning.resource_names import resource_ids
from lowpeak.service.project.model import Activity, Project, Resource
from lowpeak.service.project.phrases import quoted, suggestion
from lowpeak.service.results.checker import Audit
from lowpeak.service.results.comparison import LABELS
from lowpeak.service.results.dates import date_of, promised_time
from lowpeak.service.results.loads import GRAIN
from lowpeak.service.results.records import Scheduled
from lowpeak.service.results.tally import money_text, tally_text

try:
    from matplotlib import pyplot
    from matplotlib.axes import Axes
    from matplotlib.collections import PolyCollection
    from matplotlib.ticker import MaxNLocator
except ModuleNotFoundError as error:
    raise ModuleNotFoundError(
        'Plots need matplotlib. Run this in lowpeak\'s clone: pip install ".[plot]"', name=error.name
    ) from None

_OURS, _BEFORE, _ACCENT, _SUMMARY = "#2a6fb0", "#a8adb3", "#d1541e", "#30353a"
_WIDTH = 10
_MOST_RESOURCES = 8
_MOST_NAMED_ACTIVITIES = 80
_LONGEST_NAME = 50


def plot_usage(project: Project, result: Scheduled, labels: Iterable[str] | None) -> list[Axes]:
    now, (before_label, before) = recount(project, result["schedule"]), _before(project)
    used = [resource for resource in project.resources if result["capacities"][resource.id]]
    shown = _dearest(used, now) if labels is None else _named_resources(project, labels)
    if not shown:
        raise refusal("", "There is no resource to draw.")
    size = _WIDTH, 0.9 + 1.35 * len(shown)
    figure, grid = pyplot.subplots(len(shown), sharex=True, squeeze=False, figsize=size, layout="constrained")
    panels: list[Axes] = list(grid[:, 0])
    for ax, resource in zip(panels, shown, strict=True):
        capacity = result["capacities"][resource.id]
        ax.stairs(*_steps(now, resource), fill=True, color=_OURS, label="This schedule")
        ax.stairs(*_steps(before, resource), color=_BEFORE, linewidth=1.5, label=before_label)
        ax.axhline(capacity, color=_ACCENT, linestyle="--", linewidth=1, label="Capacity")
        title = f"{name_of(resource)}: {capacity:,}, against {before.usage[resource.id].capacity:,}"
        ax.set_title(title, loc="left", fontsize="medium", parse_math=False)
        ax.yaxis.set_major_locator(MaxNLocator(4, integer=True))
        ax.set_xlim(0, max(now.end, before.end, 1))
        ax.spines[["top", "right"]].set_visible(False)
    _label_time(panels[-1], project)
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper right", ncols=3, frameon=False)
    figure.supylabel("Units in use", fontsize="medium")
    if labels is None and len(shown) < len(used):
        figure.supxlabel(f"The {len(shown)} dearest of {len(used):,} resources in use", fontsize="medium")
    return panels


def plot_gantt(project: Project, result: Scheduled, ids: Iterable[str] | None, ax: Axes | None) -> Axes:
    now, (before_label, before) = recount(project, result["schedule"]), _before(project)
    shown = list(project.activities) if ids is None else _named_activities(project, ids)
    if not shown:
        raise refusal("/activities", "There is no activity to draw.")
    is_named = len(shown) <= _MOST_NAMED_ACTIVITIES
    ax = ax or _new_axes(1.5 + 0.22 * len(shown) if is_named else 8)
    chain = set(result.get("finish_chain", ()))
    rows = {activity.id: row for row, activity in enumerate(shown)}
    summaries = rows.keys() & project.summaries

    def draw(names: Iterable[str], counted: Audit, top: float, bottom: float, color: str, label: str) -> None:
        spans = [(rows[name], *counted.spans[name]) for name in names]
        bars = [
            [(start, row + top), (finish, row + top), (finish, row + bottom), (start, row + bottom)]
            for row, start, finish in spans
        ]
        if bars:
            ax.add_collection(PolyCollection(bars, color=color, linewidth=0.3, label=label))
        if milestones := [(start, row) for row, start, finish in spans if start == finish]:
            times, places = zip(*milestones, strict=True)
            ax.scatter(times, places, s=24 if is_named else 4, marker="D", color=color)

    draw(rows.keys() - summaries, before, 0.2, 0.4, _BEFORE, before_label)
    draw(rows.keys() - summaries - chain, now, -0.35, 0.15, _OURS, "This schedule")
    draw(rows.keys() & chain - summaries, now, -0.35, 0.15, _ACCENT, "Sets the finish")
    draw(summaries, now, -0.2, 0.05, _SUMMARY, "Summary")
    ax.autoscale_view()
    ax.set_ylim(len(shown) - 0.4, -0.7)
    if is_named:
        names = [_cut(name_of(activity)) for activity in shown]
        ax.set_yticks(range(len(shown)), names, fontsize="small", parse_math=False)
    else:
        ax.set_yticks([])
        ax.set_ylabel(f"{len(shown):,} activities, in the project's order")
    ax.grid(axis="x", alpha=0.3)
    ax.set_axisbelow(True)
    _label_time(ax, project)
    _legend_above(ax)
    return ax


def plot_curve(project: Project, points: Sequence[Scheduled], cheapest: Scheduled, ax: Axes | None) -> Axes:
    ax = ax or _new_axes(4.5)
    ends = [recount(project, point["schedule"]).end for point in points]
    resources = [float(point["cost"]["resources"]) for point in points]
    totals = [float(point["cost"]["total"]) for point in points]
    # A point's crews also do for any later date, up to the next point.
    ax.step(ends, resources, "o-", where="post", color=_OURS, label="Resources")
    if totals != resources:
        ax.plot(ends, totals, "o:", color=_SUMMARY, markersize=4, label="With lateness")
    place, label = points.index(cheapest), f"Cheapest: {tally_text(cheapest['tally'])}"
    ax.plot(ends[place], totals[place], "o", color=_ACCENT, markersize=12, fillstyle="none", label=label)
    ax.set_ylabel("Crews and machines" if cheapest["tally"]["money"] is None else "Cost")
    ax.yaxis.set_major_formatter(lambda cost, _: money_text(Decimal(f"{cost:.12g}")))
    ax.grid(alpha=0.3)
    _label_time(ax, project, is_finish=True)
    _legend_above(ax)
    return ax


def plot_risk(project: Project, result: Scheduled, ax: Axes | None) -> Axes:
    if "risk" not in result:
        raise refusal("", 'Nothing in the project is uncertain. Solve it with uncertainty="typical", say.')
    ax, former, timeline = ax or _new_axes(4), result["comparison"], project.timeline
    lines = ((former["risk"], _BEFORE, LABELS[former["against"]]), (result["risk"], _OURS, "This schedule"))
    for outlook, color, label in lines:
        ends = [
            timeline.reaches(None, step["finish"] * timeline.ticks_a_period)
            for step in outlook["distribution"]
        ]
        chances = [float(step["chance"]) for step in outlook["distribution"]]
        ax.step([*ends[:1], *ends], [0, *chances][: 2 * len(ends)], where="post", color=color, label=label)
    if result["risk"]["on_time"] is not None and (date := promised_time(project)) is not None:
        ax.axvline(
            date,
            color=_ACCENT,
            linestyle="--",
            linewidth=1,
            label="Due" if project.deadline is None else "Deadline",
        )
    ax.set_ylim(0, 1)
    ax.set_ylabel("Chance of having finished")
    ax.yaxis.set_major_formatter(lambda chance, _: f"{chance:.0%}")
    ax.grid(alpha=0.3)
    _label_time(ax, project, is_finish=True)
    _legend_above(ax)
    return ax


@usual_decimals()
def _before(project: Project) -> tuple[str, Audit]:
    reference = References(project).chosen
    return LABELS[reference.against], reference.audit


def _dearest(resources: Sequence[Resource], counted: Audit) -> list[Resource]:
    return sorted(resources, key=lambda resource: counted.resource_costs[resource.id], reverse=True)[
        :_MOST_RESOURCES
    ]


def _named_resources(project: Project, labels: Iterable[str]) -> list[Resource]:
    by_id = {resource.id: resource for resource in project.resources}
    with public_errors():
        ids = resource_ids(_several(labels), [{"id": r.id, "name": r.name} for r in project.resources])
    return [by_id[found] for found in ids.values()]


def _named_activities(project: Project, ids: Iterable[str]) -> list[Activity]:
    by_id, wanted = {activity.id: activity for activity in project.activities}, _several(ids)
    for name in wanted:
        if name not in by_id:
            raise refusal("/activities", f"There is no activity {quoted(name)}.{suggestion(name, by_id)}")
    return [by_id[name] for name in wanted]


def _several(names: Iterable[str]) -> list[str]:
    return [names] if isinstance(names, str) else list(dict.fromkeys(map(str, names)))


def _cut(name: str) -> str:
    return name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…"


def _steps(counted: Audit, resource: Resource) -> tuple[list[float], list[int]]:
    steps = list(unbroken(counted.usage[resource.id].pieces, counted.end))
    return [step.grains / GRAIN for step in steps], [0, *(step.finish for step in steps)]


def _new_axes(height: float) -> Axes:
    _, ax = pyplot.subplots(figsize=(_WIDTH, height), layout="constrained")
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def _legend_above(ax: Axes) -> None:
    ax.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=4, frameon=False)


def _label_time(ax: Axes, project: Project, *, is_finish: bool = False) -> None:
    ax.xaxis.set_major_locator(MaxNLocator(7, integer=True))
    if project.calendar is None:
        ax.set_xlabel("Finish, in periods" if is_finish else "Period")
        return

    def label(tick: float, _: object) -> str:
        spelt = date_of(project, int(tick), is_finish=is_finish) if tick >= 0 else None
        return (spelt or "")[: len("2027-03-01T08:00")].replace("T", "\n")

    ax.xaxis.set_major_formatter(label)
    ax.set_xlabel("Finish" if is_finish else "Working time")
