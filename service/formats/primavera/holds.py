"""Knows lowpeak's own holds in Primavera's tables, by the marks in the activities' notebooks."""

import re
from collections import defaultdict
from collections.abc import Mapping
from html import unescape
from typing import Generic

from lowpeak.service.formats.decoding import values
from lowpeak.service.formats.plans.holds import (
    CONSTRAINT,
    SECOND_CONSTRAINT,
    Marks,
    Replacement,
    Setting,
    read_marks,
)
from lowpeak.service.formats.primavera.calendars import R
from lowpeak.service.formats.primavera.rows import (
    CONSTRAINT_COLUMNS,
    CONSTRAINT_NAMES,
    CONSTRAINT_TYPES,
    Row,
    spelt,
)

_COLUMNS = dict(zip((CONSTRAINT, SECOND_CONSTRAINT), CONSTRAINT_COLUMNS, strict=True))
#: P6 may wrap a note in markup of its own, and an XER file spells a line break with two of the last.
_MARKUP = re.compile(r"<[^<>]*>|\x7f")


class Holds(Generic[R]):
    """Made of the tables, it leaves their rows reading as the planner had them."""

    def __init__(self, tables: Mapping[str, list[R]]) -> None:
        #: By activity, the cells that a writer must put back; and the links that it must take out.
        self.restored: dict[R, dict[str, str]] = {}
        self.links: dict[R, None] = {}
        notes: dict[str, str] = defaultdict(str)
        for row in (row for row in tables["TASKMEMO"] if "lowpeak" in row["task_memo"]):
            notes[row["task_id"]] += unescape(_MARKUP.sub(" ", row["task_memo"])) + " "
        rows = {row["task_id"]: row for row in tables["TASK"]} if notes else {}
        marks = {key: read_marks(text) for key, text in notes.items() if key in rows}
        for key, each in marks.items():
            for name, (kind, moment) in each.undone(_settings_of(rows[key], {})).items():
                cells = (CONSTRAINT_TYPES.get(kind, kind), spelt(moment) if moment else "")
                self.restored.setdefault(rows[key], {}).update(zip(_COLUMNS[name], cells, strict=True))
        for row, restored in self.restored.items():
            for column, value in restored.items():
                row.override(column, value)
        for link in (link for link in tables["TASKPRED"] if link["task_id"] in marks):
            before = rows.get(link["pred_task_id"])
            is_bare = link["pred_type"].upper().startswith("PR_FS") and not link.number("lag_hr_cnt")
            if before and is_bare and marks[link["task_id"]].follows == name_of(before):
                self.links[link] = None
        #: The `task_id` of each activity that was held.
        self.held = {row["task_id"] for row in (*self.restored, *self.links)}


def marks_for(row: Row, cells: Mapping[str, str], leader: Row | None) -> Marks:
    """Of an activity that is to get those cells, and perhaps a link from that one."""
    former, written = _settings_of(row, {}), _settings_of(row, cells)
    return Marks(
        {name: Replacement(written[name], former[name]) for name in former},
        name_of(leader) if leader else None,
    )


def name_of(activity: Row) -> str:
    """Its Activity ID. Its key changes when P6 imports it."""
    return " ".join((activity.text("task_code") or activity["task_id"]).split())


def _settings_of(row: Row, cells: Mapping[str, str]) -> dict[str, Setting]:
    def setting(kind: str, when: str) -> Setting:
        code, date = cells.get(kind, row[kind]), cells.get(when, row[when])
        moment = values.moment(date, f"On line {row.line}, {row.label(when)}") if code and date else None
        return Setting(CONSTRAINT_NAMES.get(code, code), moment and moment.replace(second=0))

    return {name: setting(*columns) for name, columns in _COLUMNS.items()}
