"""One forward pass that finds the early starts, and eases whatever contradicts them.

The early starts then keep every rule that is left, so an imported plan always has a schedule.
"""

from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter

from service.formats.conversion.measurement import Arc, Draft
from service.formats.refusal import refusal
from service.formats.warnings import ImportWarnings
from service.project.phrases import listed

#: An activity's id, and whether this is a summary's start, which the activities under it wait for.
_Node = tuple[str, bool]
_LONGEST_CYCLE_SHOWN = 200


def settle(drafts: Sequence[Draft], warnings: ImportWarnings) -> None:
    by_id = {draft.task.id: draft for draft in drafts}
    members: dict[str | None, list[Draft]] = {}
    for draft in drafts:
        members.setdefault(draft.task.parent, []).append(draft)
    gates: dict[str | None, int] = {None: 0}
    for name, is_gate in _in_order(drafts, members):
        draft = by_id[name]
        if draft.is_summary and not is_gate:
            draft.early = min(member.early for member in members[name])
            draft.duration = max(member.early + member.duration for member in members[name]) - draft.early
            continue
        for arc in draft.arcs:
            _count_from_actual_start(arc, by_id[arc.predecessor])
        if draft.pin:
            _ease_links(draft, by_id, warnings)
        ready = max([gates[draft.task.parent], *(_ready(arc, draft, by_id) for arc in draft.arcs)])
        if is_gate:
            gates[name] = ready
        else:
            _place(draft, max(ready, draft.not_before or 0), warnings)


def _in_order(drafts: Sequence[Draft], members: dict[str | None, list[Draft]]) -> list[_Node]:
    waits: dict[_Node, list[_Node]] = {}
    for draft in drafts:
        name, parent = draft.task.id, draft.task.parent
        waits[name, draft.is_summary] = [(arc.predecessor, False) for arc in draft.arcs]
        if parent is not None:
            waits[name, draft.is_summary].append((parent, True))
        if draft.is_summary:
            waits[name, False] = [(member.task.id, False) for member in members[name]]
    try:
        return list(TopologicalSorter(waits).static_order())
    except CycleError as error:
        names = [name for name, _ in error.args[1]]
        note = " A link on a summary binds the activities under it." * any(name in members for name in names)
        cycle = listed(names, " -> ", _LONGEST_CYCLE_SHOWN)
        raise refusal(f"The links form a cycle: {cycle}.{note} Remove one of these links.") from None


def _count_from_actual_start(arc: Arc, before: Draft) -> None:
    """Only the rest of started work is an activity, yet a lag from its start has been running all along."""
    if before.pin == "resumed" and arc.type[0] == "S" and before.stored_start is not None:
        arc.lag -= before.floor - before.stored_start


def _ready(arc: Arc, draft: Draft, by_id: dict[str, Draft]) -> int:
    before = by_id[arc.predecessor]
    time = before.early + arc.lag + (before.duration if arc.type[0] == "F" else 0)
    return time - (draft.duration if arc.type[1] == "F" else 0)


def _ease_links(draft: Draft, by_id: dict[str, Draft], warnings: ImportWarnings) -> None:
    if draft.pin == "past" and draft.task.start is None:
        return
    kept = []
    for arc in draft.arcs:
        overrun = _ready(arc, draft, by_id) - draft.floor
        item = f"{arc.predecessor} -> {draft.task.id}"
        if overrun > 0 and draft.pin == "past":
            message = "Work began out of sequence, so these links were dropped"
            warnings.add("out-of-sequence", message, [draft.task.id], item=item)
            continue
        if overrun > 0 and draft.pin == "mandatory":
            arc.lag -= overrun
            message = "A mandatory date overrules these links, so their lags were cut to meet it"
            warnings.add("eased-link", message, [draft.task.id], item=item)
        elif overrun > 0:
            message = "Started work has to wait for a predecessor, and goes on as soon as that allows"
            warnings.add("out-of-sequence", message, [draft.task.id], item=item)
        kept.append(arc)
    draft.arcs = kept


def _place(draft: Draft, ready: int, warnings: ImportWarnings) -> None:
    task = draft.task
    draft.early = max(ready, draft.floor)
    draft.rests_on_floor = draft.floor > ready
    if draft.finish_by is not None and draft.finish_by < draft.early + draft.duration:
        draft.finish_by = draft.early + draft.duration
        message = "Date constraints that the plan cannot meet were moved to the earliest date that it can"
        warnings.add("eased-constraint", message, [task.id])
    if draft.pin or draft.stored_start is None:
        return
    if draft.early > draft.stored_start:
        message = "Their links, dates or the status date make these start later than the file says"
        warnings.add("later-than-stored", message, [task.id])
    elif task.placed_by_hand and draft.rests_on_floor:
        message = "Activities placed by hand may be delayed, but start no earlier than where they stand"
        warnings.add("placed-by-hand", message, [task.id])
