"""Faults and warnings speak in names and dates, and each surface is told the way out in its own terms."""

import json

import pytest

import lowpeak
from lowpeak.service.planning.checks import check_project
from lowpeak.service.project.faults import InvalidInput
from lowpeak.service.validation.loading import load_project
from tests.service.builders import plan, task
from tests.service.formats.files import early, ms_link, ms_task, mspdi, p6_link, p6_task, p6_use, refused, xer
from tests.stack import processes

EITHER_ORDER = "ID,Duration,Start\nA,1,01/03/2027\n"
UNREAD = "ID,Duration,Access from\nA,1,2027-03-01\n"


def places(document):
    with pytest.raises(InvalidInput) as refusal:
        load_project(document, "/project")
    return [f"{fault.place}: {fault.detail}" for fault in refusal.value.faults]


def test_an_import_names_activities_and_tells_those_of_one_name_apart():
    late = {"cstr_type": "CS_MEOB", "cstr_date": "2027-03-02 17:00", "task_name": "Plaster"}
    tasks = [p6_task("A1", 40, task_name="Frame"), p6_task("A2", **late), p6_task("A3", **late)]
    data = xer(tasks, [p6_link("A1", "A2"), p6_link("A1", "A3")], TASKRSRC=[p6_use("A1", 1)])
    found = {each["code"]: each for each in early(data)["warnings"]}
    eased, unpriced = found["eased-constraint"], found["default-prices"]
    assert eased["message"].endswith(": Plaster [A2], Plaster [A3].") and eased["activities"] == ["A2", "A3"]
    assert eased["moves"][0]["message"] == "Plaster [A2]: from 2 Mar 2027 to 8 Mar 2027, 6 days later"
    assert unpriced["message"].endswith(": Crew.") and unpriced["resources"] == ["CREW"]
    assert found["default-deadline"]["message"].startswith("The deadline is 8 Mar 2027")


def test_a_broken_rule_has_names_and_dates():
    crane = {"id": "crew", "name": "Crane", "unit_cost": 1, "max": 1}
    work = task("1", 2, name="Dig", crew=1), task("2", 1, "1", name="Pour", crew=1)
    project = load_project(plan(*work, resources=[crane], calendar={"start": "2027-03-01"}))
    link, limit = check_project(project, {"1": 0, "2": 1})["schedule"]["broken_rules"]
    assert link["message"] == (
        "Pour starts at 2 Mar 2027, but its FS link from Dig allows 3 Mar 2027 at the earliest."
    )
    assert limit["message"].startswith("The schedule needs 2 of Crane") and limit["resources"] == ["crew"]


def test_a_fault_says_its_place_by_name():
    deck = task("23", name="Lay the deck", start="2020-01-01", pin={})
    document = plan(deck, {"duration": 1}, 7, calendar={"start": "2027-03-01"}, tardiness_cost=-1)
    document["resources"][0] |= {"name": "Crane", "max": -1}
    assert places(document) == [
        "Cost of being late: Must not be negative.",
        "Resource 'Crane', limit: Must not be negative.",
        "Activity 'Lay the deck', pin: 1 Jan 2020 is before the calendar's start, 1 Mar 2027.",
        "Activity number 2, id: Missing data for required field.",
        "Activity number 3: Must be an object.",
    ]


def test_a_cycle_has_names_and_a_long_one_no_arrows():
    assert "Task 1 -> Task 2 -> Task 1" in refused(
        mspdi(ms_task(1, 1, ms_link(2)), ms_task(2, 1, ms_link(1)))
    )
    (place,) = places(plan(*(task(str(n), 1, str((n - 1) % 15), name=f"Bay {n}") for n in range(15))))
    assert "Bay 0, Bay 1, " in place and "Bay 14, and back to Bay 0." in place and "->" not in place


def test_python_is_told_a_keyword_that_works():
    with pytest.raises(lowpeak.InvalidInput) as refusal:
        lowpeak.read(EITHER_ORDER.encode())
    assert str(refusal.value).endswith("For example, pass date_order='dmy'.")
    assert lowpeak.read(EITHER_ORDER.encode(), **refusal.value.faults[0].read_options)
    with pytest.raises(lowpeak.InvalidInput, match="pass date_order='dmy'"):
        lowpeak.solve(EITHER_ORDER.encode())


def test_the_api_and_its_client_are_told_their_own_way_out(served):
    answer = served.client.post("/v1/checks", files={"file": ("plan.csv", EITHER_ORDER)}).json()
    assert answer["detail"].endswith('For example, send read_options={"date_order": "dmy"}.')
    assert answer["errors"][0]["read_options"] == {"date_order": "dmy"} and "--" not in json.dumps(answer)
    with pytest.raises(lowpeak.InvalidInput, match="pass date_order='dmy'"):
        lowpeak.Client(served.url).solve(EITHER_ORDER.encode())


def test_the_command_is_told_flags(tmp_path):
    def run(text, *flags):
        (path := tmp_path / "plan.csv").write_text(text)
        done = processes.lowpeak("solve", path, "--algorithm", "early-start", *flags)
        return done.stdout + done.stderr

    assert "For example: --date-order dmy" in run(EITHER_ORDER)
    assert "For example: --column 'Access from=not_before'" in run(UNREAD)
    sheet = "ID,Name,Duration,Start,Resources\nA,Lift,3,2027-03-01,Tower crane[2]\n"
    told = run(sheet, "--max", "Tower crane=1", "--deadline", "2027-03-02")
    assert "for 2 reasons:" in told and "Try: --max 'Tower crane=2' --deadline 2027-03-03" in told
    told = run(sheet, "--pin", "A=2020-01-01")
    assert "Activity 'Lift', pin: 1 Jan 2020 is before" in told and "/activities" not in told
