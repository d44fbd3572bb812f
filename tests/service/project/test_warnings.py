"""Every warning's code can arise. A new code needs an example here."""

import json
import re
import tempfile
from pathlib import Path
from typing import get_args
from unittest.mock import patch

import psutil
import pytest

from lowpeak.service.formats.options import ReadOptions
from lowpeak.service.intake import File, accept
from lowpeak.service.planning import search_process
from lowpeak.service.planning.adjustments import Adjustments
from lowpeak.service.planning.checks import check_project
from lowpeak.service.planning.solving import solve_project
from lowpeak.service.project.warnings import WarningCode
from lowpeak.service.validation.loading import load_options, load_project
from tests.service.builders import early, plan, solved, task
from tests.service.formats.files import (
    MONDAY,
    PATTERSON,
    exported,
    ms_link,
    ms_task,
    mspdi,
    p6_link,
    p6_project,
    p6_task,
    p6_use,
    tag,
    workbook,
    xer,
)
from tests.service.formats.uneven_plans import ms_dates, ms_plan, ms_work
from tests.stack.client import network
from tests.stack.processes import SABOTAGED, lowpeak
from tests.stack.sabotage.sitecustomize import BOASTS

EARLY_START = load_options({"algorithm": "early-start"})


def of_file(data, adjustments=None, **options):
    """Reads a file and gives its early starts."""
    file = File("", data.encode() if isinstance(data, str) else data)
    accepted = accept(file, adjustments=adjustments, options=ReadOptions(**options))
    return solve_project(accepted.project, EARLY_START, warnings=accepted.warnings)


def of_sheet(*rows):
    return of_file("\n".join(rows))


def of_workbook(**more_sheets):
    return of_file(workbook(Plan=[["ID", "Duration"], ["A", 1], ["B", 1]], **more_sheets))


def with_crew(*rates, adjustments=None, units=1, **cells):
    """A day's work for P6's resource CREW."""
    uses, rows = [p6_use("A", 1, units, **cells)], [{"rsrc_id": 1, **rate} for rate in rates]
    return of_file(xer([p6_task("A")], TASKRSRC=uses, RSRCRATE=rows), adjustments)


def after_a_week(**cells):
    """P6's activity B follows a week's work."""
    return of_file(xer([p6_task("A", 40), p6_task("B", **cells)], [p6_link("A", "B")]))


def with_crane_and_gang(*links):
    """The two work on different calendars."""
    assignments = [ms_work(2, 1, 8), ms_work(2, 2, 40)]
    return of_file(ms_plan(ms_task(1, 9), ms_task(2, 5, *links), assignments=assignments))


def with_crane_gone():
    period = tag("AvailabilityPeriod", AvailableFrom="2026-01-01T00:00:00", AvailableTo="2026-12-31T23:59:00")
    crane = [tag("AvailabilityPeriods", period)]
    return of_file(ms_plan(ms_task(1), assignments=[ms_work(1, 1, 8)], crane=crane))


def with_search_process(harm):
    """`harm` is done to the search's process, and the search is then told to stop."""
    others = set(psutil.Process().children())
    with search_process.SearchProcess("early-start") as process:
        (child,) = set(psutil.Process().children()) - others
        harm(child)
        project = load_project(plan(task("a")))
        return solve_project(project, EARLY_START, process=process, should_stop=lambda: True)


def with_frozen_search():
    with patch.object(search_process, "STOPPING_SECONDS", 0):
        return with_search_process(psutil.Process.suspend)


def with_false_bound():
    """Only a fault in the solver gives one, so the solver is made to go wrong."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "plan.json")
        file.write_text(json.dumps(network()))
        done = lowpeak("solve", file, "--seed", BOASTS, "--time-limit", 0.5, "--json", settings=SABOTAGED)
    return json.loads(done.stdout)


#: A flag, a field's name, an ISO date, a long fraction, or an id of those that have a name here.
FOR_PROGRAMS = re.compile(r"--[a-z]|[a-z]_[a-z]|\bmax\b|\d{4}-\d\d-\d\d|\.\d{4}|CREW|(?<!Work )\b[AB] ->")
TUESDAY = "2027-03-02"
ONE_CREW = [{"id": "crew", "unit_cost": 10, "max": 1}]

#: By code, what gives an answer that has it.
EXAMPLES = {
    # What an import chose where the file is silent.
    "assumed-calendar": lambda: of_sheet("ID,Duration,Start", f"A,1,{MONDAY}"),
    "assumed-link": lambda: of_sheet("Name,Duration,Predecessors", "Dig,1,", "", "Pour,1,", "Cure,1,2"),
    "assumed-outline": lambda: of_sheet("ID,Duration", "1,", "1.1,2", "1.2,3"),
    "assumed-unit": lambda: of_sheet("ID,Duration (shifts)", "A,1"),
    "changing-rate": lambda: with_crew({"cost_per_qty": 5}, {"cost_per_qty": 9, "start_date": "2030-01-01"}),
    "default-deadline": lambda: of_sheet("ID,Duration", "A,1"),
    "default-prices": with_crew,
    "guessed-encoding": lambda: of_file("ID,Name,Duration\nA,Fundação,1".encode("cp1252")),
    "joined-sheets": lambda: of_workbook(Links=[["Predecessor", "Successor"], ["A", "B"]]),
    "no-links": lambda: of_sheet("ID,Duration", "A,1", "B,1"),
    "no-resources": lambda: of_sheet("ID,Duration", "A,1"),
    "period": lambda: of_sheet("ID,Duration", "A,4h"),
    "price-recipe": lambda: of_file(PATTERSON),
    "rates-as-prices": lambda: with_crew({"cost_per_qty": 5}),
    "resource-columns": lambda: of_sheet("ID,Duration,Welders", "A,1,2"),
    "several-projects": lambda: of_file(
        xer([p6_task("A"), p6_task("B", proj_id=2)], PROJECT=[p6_project(1), p6_project(2)])
    ),
    # What an import changed or left out.
    "cut-short": lambda: of_file(xer([p6_task("A")]).replace("%E", "")),
    "days-off": lambda: of_sheet(
        "ID,Duration,Start,Finish", f"A,10,{MONDAY},2027-03-12", "B,,2027-03-06,2027-03-06"
    ),
    "duration-and-dates": lambda: of_sheet("ID,Duration,Start,Finish", f"A,9,{MONDAY},{TUESDAY}"),
    "eased-availability": with_crane_gone,
    "eased-constraint": lambda: after_a_week(cstr_type="CS_MEOB", cstr_date=f"{TUESDAY} 17:00"),
    "eased-link": lambda: after_a_week(cstr_type="CS_MANDSTART", cstr_date=f"{TUESDAY} 08:00"),
    "ignored-columns": lambda: of_sheet("ID,Duration,Notes", "A,1,Mind the drains"),
    "ignored-constraint": lambda: after_a_week(cstr_type="CS_ALAP"),
    "ignored-rows": lambda: of_sheet("Name,Duration", "GROUNDWORKS,", "Dig,1"),
    "ignored-sheets": lambda: of_workbook(Notes=[["Mind the drains"]]),
    "later-than-stored": lambda: after_a_week(early_start_date=f"{TUESDAY} 08:00"),
    "left-out": lambda: after_a_week(task_type="TT_LOE"),
    "leveling-delay": lambda: of_file(mspdi(ms_task(1, LevelingDelay=4800))),
    "materials": lambda: of_sheet("ID,Duration,Resources", "A,1,Sand[3 t]"),
    "missing-calendar": lambda: after_a_week(clndr_id=9),
    "missing-resource": lambda: of_file(ms_plan(ms_task(1), assignments=[ms_work(1, 9, 8)])),
    "missing-task": lambda: of_file(mspdi(ms_task(1, 1, ms_link(9)))),
    "other-calendar": lambda: of_sheet("ID,Duration", "A,3ed"),
    "out-of-sequence": lambda: after_a_week(status_code="TK_Active", act_start_date="2027-02-26 08:00"),
    "own-holds": lambda: of_file(exported("mspdi", mspdi(ms_task(1), ms_task(2)))[0].decode()),
    "dropped-constraints": lambda: of_file("ID,Duration,Not before\nA,1,2", start_constraints="drop"),
    "unreported": lambda: of_file(
        json.dumps(plan(task("a", 3, start=1, started=True))), Adjustments(progress={"date": 2})
    ),
    "placed-by-hand": lambda: of_sheet("ID,Duration,Start", f"A,1,{MONDAY}", f"B,1,{TUESDAY}"),
    "progress": lambda: of_sheet("ID,Duration,% Complete", "A,1,100%", "B,1,0%"),
    "resource-calendar": with_crane_and_gang,
    "resource-calendars-differ": lambda: with_crane_and_gang(ms_link(1, Type=0)),
    "rounded": lambda: of_sheet("ID,Duration", "A,1.5min"),
    "split": lambda: of_file(
        mspdi(ms_task(1, 2, **ms_dates(1, 4), Stop=f"{MONDAY}T17:00:00", Resume="2027-03-04T08:00:00"))
    ),
    "summary-constraint": lambda: of_sheet("ID,Duration,Parent,Fixed start", "All,,,2", "A,1,All,"),
    "summary-link": lambda: of_sheet("ID,Duration,Parent,Predecessors", "A,1,,", "All,,,AFF", "B,1,All,"),
    "typed-costs": lambda: with_crew(target_cost=500),
    "uncounted-demand": lambda: of_sheet("ID,Duration,Parent,Resources", "All,,,Crew", "A,1,All,Crew"),
    "uneven-assignment": lambda: with_crew(curv_id=9),
    "unread-column": lambda: of_sheet("ID,Duration,Access from", f"A,1,{MONDAY}"),
    "unused-option": lambda: of_file(PATTERSON, project_id="P1"),
    # Of the project and its adjustments.
    "above-file-units": lambda: with_crew({"max_qty_per_hr": 1}, units=2),
    "costly-dates": lambda: solved(
        plan(task("a", 3, crew=1, finish_by=3), task("b", 3, crew=1, finish_by=4))
    ),
    "dates-out-of-range": lambda: early(plan(task("a", 10**7), calendar={"start": MONDAY}, deadline=10**8)),
    "deadline-dropped": lambda: of_file(
        json.dumps(plan(task("a"), due=5, deadline=10, tardiness_cost=1)), Adjustments(due=20)
    ),
    "fixed-overload": lambda: solved(
        plan(task("a", crew=1, start=0), task("b", crew=1, start=0), resources=ONE_CREW), "level"
    ),
    "no-limit": lambda: with_crew(adjustments=Adjustments(limits="file")),
    "no-crew-sizes": lambda: with_crew(adjustments=Adjustments(crew={"min": 1, "max": 1})),
    "no-rates": lambda: with_crew(adjustments=Adjustments(pay="stay")),
    "free-lateness": lambda: early(plan(task("a"), due=5, tardiness_cost=0)),
    "infeasible": lambda: check_project(load_project(plan(task("a", 5), deadline=4))),
    "max-lags": lambda: early(plan(task("a", planned_start=0), task("b", 1, {"id": "a", "max_lag": 0}))),
    "no-due-date": lambda: early(plan(task("a"), tardiness_cost=1)),
    "summary-demands": lambda: early(plan(task("all", 0, crew=1), task("a", parent="all"))),
    "summary-duration": lambda: early(plan(task("all", 5), task("a", parent="all"))),
    # Of the search.
    "bound-withdrawn": with_false_bound,
    "search-died": lambda: with_search_process(psutil.Process.kill),
    "search-overran": with_frozen_search,
}


def test_there_is_an_example_of_every_code_and_of_no_other():
    assert EXAMPLES.keys() == set(get_args(WarningCode))


@pytest.mark.parametrize("code", EXAMPLES)
def test_each_code_arises_from_its_example_in_a_planner_s_words(code):
    warnings = EXAMPLES[code]()["warnings"]
    assert code in [found["code"] for found in warnings]
    assert not [found["message"] for found in warnings if FOR_PROGRAMS.search(found["message"])]
