"""Puts a plan's links and summaries into the shape that a project takes."""

from collections import Counter
from datetime import datetime

from lowpeak.service.formats.decoding.refusal import refusal
from lowpeak.service.formats.decoding.sizes import check_activities, check_size
from lowpeak.service.formats.plans.plan import Constraint, Plan, Task
from lowpeak.service.formats.plans.warnings import ImportWarnings
from lowpeak.service.project import limits
from lowpeak.service.project.model import is_to_finish
from lowpeak.service.project.phrases import listed, quoted


def tidy_outline(plan: Plan, warnings: ImportWarnings) -> set[str]:
    """Returns the ids of the summaries, which are left with links into their start and nothing else."""
    if not plan.tasks:
        raise refusal("The file holds no activities to schedule.")
    check_activities(len(plan.tasks))
    by_id = {task.id: task for task in plan.tasks}
    if len(by_id) < len(plan.tasks):
        repeated = [name for name, count in Counter(task.id for task in plan.tasks).items() if count > 1]
        raise refusal(f"Several activities have the same id: {listed(map(quoted, repeated))}.")
    if len(plan.tasks) > 1 and not any(task.links for task in plan.tasks):
        warnings.add("no-links", "No links were found, so the activities may run in any order")
    children: dict[str | None, list[Task]] = {}
    for task in plan.tasks:
        children.setdefault(task.parent, []).append(task)
        _drop_loose_links(task, by_id, warnings)
        if task.waits_until:
            task.constraints.append(Constraint("start", "after", task.waits_until))
    summaries = _from_the_top(children, len(plan.tasks))

    last_leaf: dict[str, Task] = {}
    holds_a_pin: set[str] = set()
    for summary in reversed(summaries):
        members = children[summary.id]
        leaves = (last_leaf.get(member.id, member) for member in reversed(members))
        last_leaf[summary.id] = max(leaves, key=lambda leaf: leaf.finish or datetime.min)
        if any(m.id in holds_a_pin if m.id in children else _is_pinned(m) for m in members):
            holds_a_pin.add(summary.id)
    links = sum(len(task.links) for task in plan.tasks)
    for summary in summaries:
        members = children[summary.id]
        _move_finish_links(summary, last_leaf[summary.id], warnings)
        _hand_down_dates(summary, members, warnings)
        if summary.id in holds_a_pin:
            # A link may have to give way to work that is pinned, and must still bind the rest.
            links += len(summary.links) * (len(members) - 1)
            check_size(links, limits.MAX_LINKS, "links, with those that summaries hand down")
            for member in members:
                member.links += (link._replace(max_lag=None) for link in summary.links)
            if any(link.max_lag is not None for link in summary.links):
                message = "A maximum lag was dropped from a summary whose work has started or is pinned"
                warnings.add("summary-link", message, [summary.id])
            summary.links = []
        if any(assignment.units for assignment in summary.assignments):
            message = (
                "Resources on a summary last as long as it does, like level of effort, and set no capacity"
            )
            warnings.add("summary-demands", message, [summary.id])
    return {summary.id for summary in summaries}


def _is_pinned(task: Task) -> bool:
    return (
        task.progress != "unstarted" or task.is_held or any(c.rule == "mandatory" for c in task.constraints)
    )


def _drop_loose_links(task: Task, by_id: dict[str, Task], warnings: ImportWarnings) -> None:
    for link in task.links:
        if link.predecessor not in by_id:
            item = f"{link.predecessor} -> {warnings.activity_name(task.id)}"
            warnings.add(
                "missing-task", "Links to tasks that are not in the file were dropped", [task.id], item=item
            )
    task.links = [link for link in task.links if link.predecessor in by_id]


def _from_the_top(children: dict[str | None, list[Task]], count: int) -> list[Task]:
    summaries: list[Task] = []
    level = children.get(None, [])
    for _ in range(limits.MAX_OUTLINE_DEPTH + 1):
        count -= len(level)
        above = [task for task in level if task.id in children]
        summaries += above
        level = [member for task in above for member in children[task.id]]
    if level:
        raise refusal(f"Summaries may be nested at most {limits.MAX_OUTLINE_DEPTH} deep.")
    if count:
        looped = children.keys() - {None} - {summary.id for summary in summaries}
        raise refusal(
            f"Summaries are their own parents, directly or not: {listed(sorted(map(str, looped)))}."
        )
    return summaries


def _move_finish_links(summary: Task, last: Task, warnings: ImportWarnings) -> None:
    if moved := [link for link in summary.links if is_to_finish(link.type)]:
        last.links += moved
        summary.links = [link for link in summary.links if not is_to_finish(link.type)]
        message = "A link to a summary's finish was moved to the activity that ends it"
        ids = [summary.id, last.id]
        warnings.add("summary-link", message, ids, item=" to ".join(map(warnings.activity_name, ids)))


def _hand_down_dates(summary: Task, members: list[Task], warnings: ImportWarnings) -> None:
    if summary.placed_by_hand and summary.start:
        summary.constraints.append(Constraint("start", "after", summary.start))
    handed: list[Constraint] = []
    for end, rule, moment in summary.constraints:
        outer = Constraint(end, "after" if end == "start" else "before", moment)
        if rule != outer.rule:
            message = "A summary keeps only an earliest start and a latest finish of its date constraints"
            warnings.add("summary-constraint", message, [summary.id])
        if rule in (outer.rule, "on", "mandatory"):
            handed.append(outer)
    # The tightest of each kind is enough, and keeps a deep outline from piling them up.
    starts, finishes = (sorted(c for c in handed if c.end == end) for end in ("start", "finish"))
    for member in members:
        member.constraints += starts[-1:] + finishes[:1]
