"""Writes new starts into the XER file that a plan came from, and leaves every other byte alone."""

from collections.abc import Iterable
from datetime import datetime

from service.formats.holding import holding_of
from service.formats.placement import Move, Placement
from service.formats.plan import Task
from service.formats.text import wide_encoding
from service.formats.warnings import ImportWarnings
from service.formats.worktime import WorkTime
from service.formats.xer.reader import CONSTRAINT_COLUMNS, XerFile
from service.formats.xer.tables import Row, lines_of

_STARTS = ("early_start_date", "restart_date", "target_start_date")
_FINISHES = ("early_end_date", "reend_date", "target_end_date")
_EXACT_DATES = {"CS_MSO": "CS_MSOB", "CS_MEO": "CS_MEOB", "CS_MANDSTART": "CS_MSOB", "CS_MANDFIN": "CS_MEOB"}


def rewrite_xer(
    source: bytes,
    text: str,
    project_id: str | None,
    placement: Placement,
) -> bytes:
    file = XerFile(text, project_id, ImportWarnings())
    moves = placement.moves(file.plan)
    by_key = {key: (task, moves[task.id]) for key, task in file.tasks.items() if task.id in moves}
    # Latin-1 gives back any byte, so names survive even a wrong guess at their code page.
    encoding = wide_encoding(source) or "latin-1"
    lines = lines_of(source.decode(encoding))

    rows = {file.tasks[row["task_id"]].id: row for row in file.rows if row["task_id"] in file.tasks}

    def may_follow(name: str, other: str) -> bool:
        """Projects are scheduled apart. A finish that a link sets may be dated as its calendar next works."""
        task, leader = (file.tasks[rows[each]["task_id"]] for each in (name, other))
        is_plain = task.calendar == leader.calendar or all(link.type[1] == "S" for link in leader.links)
        return bool(file.tables["TASKPRED"]) and rows[name]["proj_id"] == rows[other]["proj_id"] and is_plain

    constrained, follows = holding_of(file.plan, placement, moves, may_follow, is_primavera=True)
    changes = {}
    for row in file.rows:
        if row["task_id"] in by_key:
            task, move = by_key[row["task_id"]]
            changes[row] = _shifted(row, task, move, file.plan.calendar)
            changes[row] |= _constraints(row, task, move) if task.id in constrained else {}
    _apply(lines, changes, every_row=file.tables["TASK"])
    changes = {
        row: _shifted(row, *by_key[row["task_id"]], file.plan.calendar)
        for row in file.tables["TASKRSRC"]
        if row["task_id"] in by_key
    }
    _apply(lines, changes)
    if follows:
        _add_links(lines, file.tables["TASKPRED"], [(rows[a], rows[b]) for a, b in follows.items()])
    return "".join(lines).encode(encoding)


def _add_links(lines: list[str], table: list[Row], pairs: list[tuple[Row, Row]]) -> None:
    last, ending = table[-1], lines[0][len(lines[0].rstrip("\r\n")) :]
    first_key = 1 + max(int(row.number("task_pred_id")) for row in table)
    lines[last.line - 1] = lines[last.line - 1].rstrip("\r\n") + ending
    for key, (task, before) in enumerate(pairs, first_key):
        cells = {"%f": "%R", "task_pred_id": str(key), "pred_type": "PR_FS", "lag_hr_cnt": "0"}
        cells |= {
            prefix + name: row[name]
            for prefix, row in (("", task), ("pred_", before))
            for name in ("task_id", "proj_id")
        }
        lines[last.line - 1] += "\t".join(cells.get(name, "") for name in last.columns) + ending


def _spelt(moment: datetime) -> str:
    return f"{moment:%Y-%m-%d %H:%M}"


def _constraints(row: Row, task: Task, move: Move) -> dict[str, str]:
    """The new start is the primary constraint, and a latest date that was there becomes the secondary."""
    old = [(row[kind], row[when]) for kind, when in CONSTRAINT_COLUMNS]
    if old[0][0] in _EXACT_DATES and old[0][1] and not move.has_moved:
        return {}
    latest = [(_EXACT_DATES.get(kind, kind), when) for kind, when in old]
    kind, when = next((pair for pair in latest if pair[0] in _EXACT_DATES.values()), ("", ""))
    kind_of_hold = "CS_MEOA" if task.milestone == "finish" else "CS_MSOA"
    primary = {"cstr_type": kind_of_hold, "cstr_date": _spelt(move.start)}
    return primary | ({"cstr_type2": kind, "cstr_date2": when} if kind or row.has("cstr_type2") else {})


def _shifted(row: Row, task: Task, move: Move, default: WorkTime) -> dict[str, str]:
    """An assignment's dates keep their place within the activity, as does an expected finish."""
    if not move.has_moved:
        return {}
    own = task.calendar or default
    changes = {}
    for column in (*_STARTS, *_FINISHES, "expect_end_date"):
        old = row.moment(column)
        new = move.start if column in _STARTS else move.finish
        if old and task.start and task.minutes and row.has("taskrsrc_id"):
            offset = own.position(old) - own.position(task.start)
            if 0 < offset < task.minutes:
                new = (own.start_at if column in _STARTS else own.finish_at)(
                    own.position(move.start) + offset
                )
        is_planned_date = column.startswith("target") and not row.has("taskrsrc_id")
        if old or is_planned_date or (row.has(column) and column != "expect_end_date"):
            changes[column] = _spelt(new)
    return changes


def _apply(lines: list[str], changes: dict[Row, dict[str, str]], every_row: Iterable[Row] = ()) -> None:
    """Where a table lacks a column, `every_row` of it gains one."""
    added = list(dict.fromkeys(name for row, cells in changes.items() for name in cells if not row.has(name)))
    headers: set[int] = set()
    for row in every_row if added else changes:
        columns = row.columns | {
            name: row.width + place for place, name in enumerate(added) if not row.has(name)
        }
        if added and row.header_line not in headers:
            headers.add(row.header_line)
            _set(lines, row.header_line, {columns[name]: name for name in added})
        _set(lines, row.line, {columns[name]: "" for name in added if not row.has(name)})
        _set(lines, row.line, {columns[name]: value for name, value in changes.get(row, {}).items()})


def _set(lines: list[str], number: int, values: dict[int, str]) -> None:
    line = lines[number - 1]
    body = line.rstrip("\r\n")
    cells = body.split("\t")
    for index, value in values.items():
        cells += [""] * (index + 1 - len(cells))
        cells[index] = value
    lines[number - 1] = "\t".join(cells) + line[len(body) :]
