"""What Primavera's XML calls each table, column and value of an XER file."""

from collections.abc import Mapping
from typing import NamedTuple

from lowpeak.service.formats.primavera.rows import CONSTRAINT_TYPES


class Layout(NamedTuple):
    table: str
    #: By column, the fields that may hold it. The first that is filled counts.
    columns: Mapping[str, tuple[str, ...]]


def _layout(table: str, **columns: str) -> Layout:
    return Layout(table, {column: tuple(fields.split()) for column, fields in columns.items()})


_RATES = {
    "start_date": "EffectiveDate",
    "max_qty_per_hr": "MaxUnitsPerTime",
    "cost_per_qty": "PricePerUnit",
    **{f"cost_per_qty{number}": f"PricePerUnit{number}" for number in range(2, 6)},
}
_OPTIONS = {
    "sched_outer_depend_type": "IgnoreOtherProjectRelationships",
    "sched_retained_logic": "OutOfSequenceScheduleType",
    "sched_progress_override": "OutOfSequenceScheduleType",
    "sched_calendar_on_relationship_lag": "RelationshipLagCalendar",
    "sched_lag_early_start_flag": "StartToStartLagCalculationType",
}
#: By element.
LAYOUTS = {
    "Project": _layout(
        "PROJECT",
        proj_id="ObjectId",
        proj_short_name="Id",
        name="Name",
        wbs_id="WBSObjectId",
        clndr_id="ActivityDefaultCalendarObjectId",
        plan_start_date="PlannedStartDate",
        plan_end_date="MustFinishByDate",
        last_recalc_date="DataDate",
        scd_end_date="ScheduledFinishDate",
        export_flag="External",
        **_OPTIONS,
    ),
    "WBS": _layout(
        "PROJWBS",
        wbs_id="ObjectId",
        proj_id="ProjectObjectId",
        parent_wbs_id="ParentObjectId",
        seq_num="SequenceNumber",
        wbs_short_name="Code",
        wbs_name="Name",
    ),
    "ScheduleOptions": _layout("SCHEDOPTIONS", proj_id="ProjectObjectId", **_OPTIONS),
    "Calendar": _layout(
        "CALENDAR",
        clndr_id="ObjectId",
        clndr_name="Name",
        default_flag="IsDefault",
        base_clndr_id="BaseCalendarObjectId",
    ),
    "Activity": _layout(
        "TASK",
        task_id="ObjectId",
        proj_id="ProjectObjectId",
        wbs_id="WBSObjectId",
        clndr_id="CalendarObjectId",
        task_code="Id",
        task_name="Name",
        task_type="Type",
        status_code="Status",
        target_drtn_hr_cnt="PlannedDuration",
        remain_drtn_hr_cnt="RemainingDuration",
        at_completion_drtn_hr_cnt="AtCompletionDuration",
        target_work_qty="PlannedLaborUnits",
        remain_work_qty="RemainingLaborUnits",
        target_equip_qty="PlannedNonLaborUnits",
        remain_equip_qty="RemainingNonLaborUnits",
        act_start_date="ActualStartDate",
        act_end_date="ActualFinishDate",
        early_start_date="RemainingEarlyStartDate EarlyStartDate StartDate",
        early_end_date="RemainingEarlyFinishDate EarlyFinishDate FinishDate",
        target_start_date="PlannedStartDate",
        target_end_date="PlannedFinishDate",
        expect_end_date="ExpectedFinishDate",
        resume_date="ResumeDate",
        cstr_type="PrimaryConstraintType",
        cstr_date="PrimaryConstraintDate",
        cstr_type2="SecondaryConstraintType",
        cstr_date2="SecondaryConstraintDate",
        external_early_start_date="ExternalEarlyStartDate",
        external_late_end_date="ExternalLateFinishDate",
    ),
    "Relationship": _layout(
        "TASKPRED",
        task_pred_id="ObjectId",
        pred_task_id="PredecessorActivityObjectId",
        task_id="SuccessorActivityObjectId",
        pred_proj_id="PredecessorProjectObjectId",
        pred_type="Type",
        lag_hr_cnt="Lag",
    ),
    "ResourceAssignment": _layout(
        "TASKRSRC",
        task_id="ActivityObjectId",
        rsrc_id="ResourceObjectId",
        role_id="RoleObjectId",
        rsrc_type="ResourceType",
        rate_type="RateType",
        cost_per_qty="PricePerUnit CostPerQuantity",
        cost_per_qty_source_type="RateSource",
        cost_qty_link_flag="IsCostUnitsLinked",
        target_cost="PlannedCost",
        remain_cost="RemainingCost",
        target_qty="PlannedUnits",
        remain_qty="RemainingUnits",
        act_reg_qty="ActualRegularUnits ActualUnits",
        target_qty_per_hr="PlannedUnitsPerTime",
        remain_qty_per_hr="RemainingUnitsPerTime",
        target_lag_drtn_hr_cnt="PlannedLag",
        relag_drtn_hr_cnt="RemainingLag",
        target_start_date="PlannedStartDate",
        target_end_date="PlannedFinishDate",
        restart_date="RemainingStartDate StartDate",
        reend_date="RemainingFinishDate FinishDate",
        act_end_date="ActualFinishDate",
        rollup_dates_flag="DrivingActivityDatesFlag",
        curv_id="ResourceCurveObjectId",
        remain_crv="RemainingCurve",
        target_crv="PlannedCurve",
        at_completion_qty="AtCompletionUnits",
        target_drtn_hr_cnt="PlannedDuration",
        remain_drtn_hr_cnt="RemainingDuration",
    ),
    "ActivityNote": _layout("TASKMEMO", task_id="ActivityObjectId", task_memo="Note"),
    "ActivityExpense": _layout("PROJCOST", task_id="ActivityObjectId", target_cost="PlannedCost"),
    "Resource": _layout(
        "RSRC",
        rsrc_id="ObjectId",
        rsrc_short_name="Id",
        rsrc_name="Name",
        rsrc_type="ResourceType",
        clndr_id="CalendarObjectId",
    ),
    "Role": _layout("ROLES", role_id="ObjectId", role_short_name="Id", role_name="Name"),
    "ResourceRate": _layout(
        "RSRCRATE", rsrc_id="ResourceObjectId", shift_period_id="ShiftPeriodObjectId", **_RATES
    ),
    "RoleRate": _layout("ROLERATE", role_id="RoleObjectId", **_RATES),
    "ShiftPeriod": _layout("SHIFTPER", shift_period_id="ObjectId", shift_start_hr_num="StartHour"),
    "ResourceCurve": _layout(
        "RSRCCURVDATA", curv_id="ObjectId", **{f"pct_usage_{step}": f"Value{5 * step}" for step in range(21)}
    ),
}


def _flag(yes: str = "Y", no: str = "N") -> dict[str, str]:
    return {"1": yes, "true": yes, "0": no, "false": no}


#: By column, all the values that it may have, and their codes in XER.
CODES: Mapping[str, Mapping[str, str]] = {
    "task_type": {
        "Task Dependent": "TT_Task",
        "Resource Dependent": "TT_Rsrc",
        "Level of Effort": "TT_LOE",
        "Start Milestone": "TT_Mile",
        "Finish Milestone": "TT_FinMile",
        "WBS Summary": "TT_WBS",
        "0": "TT_Task",  # In version 6.1.
    },
    "status_code": {"Not Started": "TK_NotStart", "In Progress": "TK_Active", "Completed": "TK_Complete"},
    "cstr_type": CONSTRAINT_TYPES,
    "cstr_type2": CONSTRAINT_TYPES,
    "pred_type": {
        "Finish to Start": "PR_FS",
        "Start to Start": "PR_SS",
        "Finish to Finish": "PR_FF",
        "Start to Finish": "PR_SF",
    },
    "rsrc_type": {"Labor": "RT_Labor", "Nonlabor": "RT_Equip", "Material": "RT_Mat"},
    "rate_type": {
        "Price / Unit": "COST_PER_QTY",
        **{f"Price / Unit {number}": f"COST_PER_QTY{number}" for number in range(2, 6)},
    },
    "cost_per_qty_source_type": {"Resource": "ST_Rsrc", "Role": "ST_Role", "Override": "ST_Custom"},
    "sched_retained_logic": {"Retained Logic": "Y", "Progress Override": "N", "Actual Dates": "N"},
    "sched_progress_override": {"Retained Logic": "N", "Progress Override": "Y", "Actual Dates": "N"},
    "sched_calendar_on_relationship_lag": {
        "Predecessor Activity Calendar": "rcal_Predecessor",
        "Successor Activity Calendar": "rcal_Successor",
        "Project Default Calendar": "rcal_ProjDefault",
        "24 Hour Calendar": "rcal_24Hour",
    },
    "sched_outer_depend_type": _flag("SD_None", "SD_Both"),
    "sched_lag_early_start_flag": _flag(),
    "default_flag": _flag(),
    "cost_qty_link_flag": _flag(),
    "rollup_dates_flag": _flag(),
    "export_flag": _flag("N", "Y"),
}
