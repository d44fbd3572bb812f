"""Reads a plan from Primavera's tables."""

from collections import Counter
from collections.abc import Callable, Mapping
from typing import Generic

from lowpeak.service.formats.decoding.refusal import refusal
from lowpeak.service.formats.decoding.sizes import check_activities
from lowpeak.service.formats.plans.budget import budget_of
from lowpeak.service.formats.plans.doubts import (
    at_least_nothing,
    drop_late_as_possible,
    hold_for_other_project,
    is_only_planned,
)
from lowpeak.service.formats.plans.holds import warn_of_hold
from lowpeak.service.formats.plans.plan import Constraint, End, FileProject, Plan, Rule, Task, TaskLink
from lowpeak.service.formats.plans.warnings import ImportWarnings
from lowpeak.service.formats.plans.worktime import ROUND_THE_CLOCK, WorkTime
from lowpeak.service.formats.primavera.assignments import read_assignments
from lowpeak.service.formats.primavera.budget import budget_items
from lowpeak.service.formats.primavera.calendars import Calendars, R, WorkingDays
from lowpeak.service.formats.primavera.holds import Holds
from lowpeak.service.formats.primavera.progress import remainder, retain_logic
from lowpeak.service.formats.primavera.rows import CONSTRAINT_COLUMNS, NO_ROW, Row
from lowpeak.service.formats.primavera.wbs import read_wbs
from lowpeak.service.project.limits import MAX_OUTLINE_DEPTH
from lowpeak.service.project.model import LINK_TYPES, is_from_finish, is_to_finish
from lowpeak.service.project.phrases import listed, quoted

CONSTRAINTS: dict[str, tuple[End, Rule]] = {
    "CS_MSOA": ("start", "after"),
    "CS_MSOB": ("start", "before"),
    "CS_MSO": ("start", "on"),
    "CS_MANDSTART": ("start", "mandatory"),
    "CS_MEOA": ("finish", "after"),
    "CS_MEOB": ("finish", "before"),
    "CS_MEO": ("finish", "on"),
    "CS_MANDFIN": ("finish", "mandatory"),
}
_MILESTONES: dict[str, End] = {"TT_Mile": "start", "TT_FinMile": "finish"}


class PrimaveraFile(Generic[R]):
    def __init__(
        self,
        tables: Mapping[str, list[R]],
        working_days: Callable[[R], WorkingDays],
        project_id: str | None,
        warnings: ImportWarnings,
    ) -> None:
        self.tables, self._warnings = tables, warnings
        check_activities(len(self.tables["TASK"]))
        self.holds = Holds(tables)
        self._projects: dict[str, Row] = {row["proj_id"]: row for row in self.tables["PROJECT"]}
        # Older XML has the options among a project's own fields.
        self._options = self._projects | {row["proj_id"]: row for row in self.tables["SCHEDOPTIONS"]}
        self._calendars = Calendars(self.tables["CALENDAR"], working_days, warnings)
        self.rows = self._chosen_rows(project_id)
        projects = [self._projects.get(key, NO_ROW) for key in dict.fromkeys(r["proj_id"] for r in self.rows)]
        self.plan = Plan(
            ", ".join(project.text("proj_short_name") for project in projects),
            self._project_calendar(projects[0] if projects else NO_ROW),
            [],
            projects=self._projects_to_choose_from(),
        )
        if len(projects) == 1:
            self.plan.must_finish_by = projects[0].moment("plan_end_date")
            self.plan.stated_finish = projects[0].moment("scd_end_date")
        for project in projects if len(projects) > 1 else ():
            message = "These projects are levelled together, under one deadline, unless you pick one"
            name = project.text("proj_short_name")
            warnings.add("several-projects", message, item=name, read_options={"project_id": name})
        #: By the file's own key, `task_id`.
        self.tasks: dict[str, Task] = {}
        self._left_out: dict[str, str] = {}
        self._read_tasks(own_deadlines=len(projects) > 1)
        self._read_links()
        placed = [
            (self.tasks[row["task_id"]], row["wbs_id"]) for row in self.rows if row["task_id"] in self.tasks
        ]
        self.plan.wbs = read_wbs(self.tables["PROJWBS"], placed)
        resources = read_assignments(self.tables, self.tasks, self._left_out, self._calendars, warnings)
        self.plan.resources = list(resources.values())
        #: By `resource_key`.
        self.resource_ids = {key: resource.id for key, resource in resources.items()}
        self.plan.budget = budget_of(budget_items(tables, self.tasks, self._left_out), self.plan.resources)

    def _chosen_rows(self, project_id: str | None) -> list[R]:
        names = {key: row.text("proj_short_name") for key, row in self._projects.items()}
        if project_id is not None:
            chosen = {key for key, name in names.items() if name.casefold() == project_id.casefold()}
            if not chosen:
                raise refusal(
                    f"The file has no project {quoted(project_id)}. It has {listed(names.values(), most=50)}."
                )
            return [row for row in self.tables["TASK"] if row["proj_id"] in chosen]
        aside = self._set_aside()
        rows = [row for row in self.tables["TASK"] if row["proj_id"] not in aside] or self.tables["TASK"]
        for key in sorted(aside) if len(rows) < len(self.tables["TASK"]) else ():
            self._warnings.add("left-out", "Baselines and outside projects were left out", item=names[key])
        return rows

    def _set_aside(self) -> set[str]:
        """Baselines, and projects that are in the file only because a link leads to them."""
        return {
            key for key, row in self._projects.items() if row["orig_proj_id"] or row["export_flag"] == "N"
        }

    def _projects_to_choose_from(self) -> list[FileProject]:
        sizes = Counter(row["proj_id"] for row in self.tables["TASK"])
        keys = [key for key in self._projects if sizes[key]]
        aside = self._set_aside()
        keys = [key for key in keys if key not in aside] or keys
        if len(keys) < 2:
            return []
        # A project's full name is that of the top of its WBS.
        elements = {row["wbs_id"]: row for row in self.tables["PROJWBS"]}
        names = {}
        for task in {row["proj_id"]: row for row in self.tables["TASK"]}.values():
            top = elements.get(task["wbs_id"], NO_ROW)
            for _ in range(MAX_OUTLINE_DEPTH):
                top = elements.get(top["parent_wbs_id"], top)
            names[task["proj_id"]] = top.text("wbs_name")
        return [
            {"id": self._projects[key].text("proj_short_name"), "name": names[key], "activities": sizes[key]}
            for key in keys
        ]

    def _project_calendar(self, project: Row) -> WorkTime:
        found = self._calendars.get(project["clndr_id"]) or self._calendars.get(self._calendars.default_id)
        return found or WorkTime("Monday to Friday")

    def _read_tasks(self, *, own_deadlines: bool) -> None:
        uses = Counter(row.text("task_code") for row in self.rows)
        seen: set[str] = set()
        for row in self.rows:
            key, name = row["task_id"], row.text("task_code") or row["task_id"]
            if not key or key in seen:
                raise refusal(f"The activity on line {row.line} has no {row.label('task_id')} of its own.")
            seen.add(key)
            project = self._projects.get(row["proj_id"], NO_ROW)
            if uses[name] > 1:
                name = f"{project.text('proj_short_name') or row['proj_id']}/{name}"
            if row["task_type"] in ("TT_LOE", "TT_WBS"):
                self._left_out[key] = name
                message = "Level-of-effort and WBS summary activities follow the others, and were left out"
                self._warnings.add("left-out", message, [name], item=row.text("task_name") or name)
                continue
            task = self.tasks[key] = self._task(row, name, project)
            if key in self.holds.held:
                warn_of_hold(name, self._warnings)
            if own_deadlines and (must_finish := project.moment("plan_end_date")):
                task.constraints.append(Constraint("finish", "before", must_finish))
            self.plan.tasks.append(task)

    def _task(self, row: Row, name: str, project: Row) -> Task:
        if not row["remain_drtn_hr_cnt"] + row["target_drtn_hr_cnt"] and row["task_type"] not in _MILESTONES:
            raise refusal(
                f"Activity {name} on line {row.line} has no duration, in {row.label('target_drtn_hr_cnt')}."
            )
        task = Task(name, row.text("task_name"), calendar=self._calendars.get(row["clndr_id"]))
        if task.calendar is None:
            task.calendar = self._project_calendar(project)
            message = f"Activities whose calendar is not in the file use '{task.calendar.name}'"
            self._warnings.add("missing-calendar", message, [name])
        task.milestone = _MILESTONES.get(row["task_type"])
        task.project_start, task.status_date = (
            project.moment("plan_start_date"),
            project.moment("last_recalc_date"),
        )
        self._read_progress(task, row)
        self._read_constraints(task, row)
        return task

    def _read_progress(self, task: Task, row: Row) -> None:
        """Its length and its dates, which depend on how far it has come."""
        planned, remaining = (
            at_least_nothing(row.number(column) * 60, task.id, self._warnings)
            for column in ("target_drtn_hr_cnt", "remain_drtn_hr_cnt")
        )
        status, began, ended = row["status_code"], row.moment("act_start_date"), row.moment("act_end_date")
        is_said_unfinished = status in ("TK_NotStart", "TK_Active") and remaining
        if ended and is_said_unfinished and is_only_planned(ended, task, self._warnings):
            began, ended = began if status == "TK_Active" else None, None
        is_begun = status == "TK_Active" or began
        if not task.milestone:
            task.minutes = remaining if row["remain_drtn_hr_cnt"] and not is_begun else remaining or planned
        task.start = began or row.moment("early_start_date", "target_start_date", "act_start_date")
        task.finish = ended or row.moment("early_end_date", "target_end_date", "act_end_date")
        if status == "TK_Complete" or ended:
            task.progress, task.minutes = "finished", planned
            if task.milestone:
                task.start = task.finish = ended or task.start
        elif is_begun:
            task.progress, task.resume = "started", row.moment("resume_date")
            task.remaining = remaining if row["remain_drtn_hr_cnt"] else None

    def _read_constraints(self, task: Task, row: Row) -> None:
        for kind, when in CONSTRAINT_COLUMNS:
            if row[kind] in CONSTRAINTS and (moment := row.moment(when)):
                task.constraints.append(Constraint(*CONSTRAINTS[row[kind]], moment))
            elif row[kind] == "CS_ALAP" and task.progress == "unstarted":
                drop_late_as_possible(task, self._warnings)
            elif row[kind] and task.progress == "unstarted":
                message = f"{row[kind]}, unknown or undated, is not kept, so these may start at any time"
                self._warnings.add("ignored-constraint", message, [task.id])
        # The dates that links with another project last gave, where that project is not in the file.
        if self._heeds_other_projects(row):
            if outside := row.moment("external_early_start_date"):
                task.constraints.append(Constraint("start", "after", outside))
                task.outside_start = outside
            if outside := row.moment("external_late_end_date"):
                task.constraints.append(Constraint("finish", "before", outside))

    def _heeds_other_projects(self, row: Row) -> bool:
        return self._options.get(row["proj_id"], NO_ROW)["sched_outer_depend_type"] != "SD_None"

    def _drop_link(self, link: Row, rows: Mapping[str, Row]) -> None:
        """One of its ends is not in the plan. `rows` has all the file's activities."""
        keys = link["pred_task_id"], link["task_id"]
        before, task = map(self.tasks.get, keys)
        if not (known := before or task) or not self._left_out.keys().isdisjoint(keys):
            return
        ends = ((key, rows.get(key, NO_ROW)) for key in keys)
        item = " -> ".join(
            end.text("task_name") or end.text("task_code") or f"number {key}" for key, end in ends
        )
        row = rows.get(link["task_id"], NO_ROW)
        origin = rows.get(link["pred_task_id"], NO_ROW)["proj_id"] or link["pred_proj_id"]
        binds = origin not in ("", row["proj_id"]) and self._heeds_other_projects(row)
        is_dated = row.moment("external_early_start_date")
        if task and task.start and task.progress == "unstarted" and binds and not is_dated:
            hold_for_other_project(task, item, self._warnings)
        else:
            message = "Links to tasks that are not in the plan were dropped"
            self._warnings.add("missing-task", message, [known.id], item=item)

    def _read_links(self) -> None:
        projects = {row["task_id"]: row["proj_id"] for row in self.rows}
        all_rows = {row["task_id"]: row for row in self.tables["TASK"]}
        for row in (row for row in self.tables["TASKPRED"] if row not in self.holds.links):
            keys = row["pred_task_id"], row["task_id"]
            before, task = map(self.tasks.get, keys)
            if before is None or task is None:
                self._drop_link(row, all_rows)
                continue
            kind = row["pred_type"].upper().removeprefix("PR_")[:2]
            if kind not in LINK_TYPES:
                raise refusal(
                    f"On line {row.line}, {row.label('pred_type')} is {quoted(row['pred_type'])}, "
                    "which is no link type."
                )
            options = self._options.get(projects[keys[1]], NO_ROW)
            if task.progress == before.progress == "started" and kind == "SS" and not task.is_resumed:
                continue  # Both starts have happened.
            if (
                task.progress == "started"
                and options["sched_progress_override"] == "Y"
                and not is_to_finish(kind)
            ):
                continue
            calendar = {
                "rcal_Successor": task.calendar,
                "rcal_24Hour": ROUND_THE_CLOCK,
                "rcal_ProjDefault": self.plan.calendar,
            }.get(options["sched_calendar_on_relationship_lag"], before.calendar)
            link = TaskLink(before.id, kind, row.number("lag_hr_cnt") * 60, calendar)
            if (
                before.is_resumed
                and not is_from_finish(kind)
                and options["sched_lag_early_start_flag"] != "N"
            ):
                link = remainder(link, before)
            task.links.append(link)
        retaining = [
            task.id
            for key, task in self.tasks.items()
            if _retains_logic(self._options.get(projects[key], NO_ROW))
        ]
        if len(by_id := {task.id: task for task in self.tasks.values()}) == len(self.tasks):
            retain_logic(by_id, retaining)


def _retains_logic(options: Row) -> bool:
    return options["sched_retained_logic"] != "N" and options["sched_progress_override"] != "Y"
