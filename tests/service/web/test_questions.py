"""The three questions, and what a planner does with an answer. In Chromium, against the real service."""

import json
import re
import shutil
from pathlib import Path

from playwright.sync_api import expect

from tests.service.formats.files import p6_link, p6_task, xer
from tests.service.web.planner import (
    COMPARE,
    LEVEL,
    ask_again,
    choose,
    download,
    go_back,
    lifts_from_a_file,
    press,
    saving,
    start,
    starts,
    two_lifts,
    upload,
)
from tests.stack.client import Client
from tests.stack.deployments import Served

RELEASE = Path(__file__).parents[2] / "releases" / "94e6fe5"


def test_the_fewest_crews_are_set_against_the_planner_s_dates_with_what_moved_and_why(page, served):
    upload(page, served.url, lifts_from_a_file())
    page.get_by_label("Pay each unit").select_option("project")
    start(page)
    expect(saving(page)).to_contain_text("Costs 7,321, against 14,642 for your own dates.")
    expect(saving(page)).to_contain_text("2 Mar 2027 → 4 Mar 2027")
    expect(page.get_by_role("group", name="What moved").locator("tbody tr")).to_have_text(
        [re.compile(r"lift1 Mar 20273 Mar 20272 working days laterWaits for Crane, busy on \w+ lift")]
    )
    download(page, "Report without prices (HTML)").save_as(path := served.folder.parent / "unpriced.html")
    assert not re.search(r"7,?321|14,?642", path.read_text(encoding="utf-8"))
    page.goto(path.as_uri())
    expect(saving(page).get_by_role("heading")).to_have_text("1 fewer crew or machine")
    expect(page.get_by_role("group", name="What moved")).to_contain_text("Waits for Crane")


def test_a_plan_with_rates_is_paid_by_the_stay_and_its_idle_time_is_drawn(page, served):
    project = lifts_from_a_file(deadline="2027-03-05")
    project["activities"][0]["start"] = "2027-03-01"
    project["activities"][1] |= {"start": "2027-03-04", "planned_start": "2027-03-04"}
    upload(page, served.url, project)
    start(page)
    expect(saving(page)).to_contain_text("Costs 2,500")
    expect(saving(page)).to_contain_text("Paid for idle time500")
    expect(page.locator(".usage .on-site path")).to_have_count(1)


def test_the_soonest_finish_keeps_the_file_s_units(page, served):
    upload(page, served.url, lifts_from_a_file(deadline="2027-03-02"))
    start(page, LEVEL)
    expect(saving(page).get_by_role("heading")).to_have_text("Finishes on 4 Mar 2027")
    expect(saving(page)).to_contain_text("2 working days after the deadline")


def test_one_click_sets_the_limits_and_a_question_without_an_answer_offers_one_that_has(page, served):
    upload(page, served.url, lifts_from_a_file(deadline="2027-03-02"))
    press(page, "Make the file's units the limits")
    expect(page.get_by_label("At most: Crane")).to_have_value("1")
    start(page)
    ask_again(page, "Find the soonest finish with these crews")
    expect(saving(page).get_by_role("heading")).to_have_text("Finishes on 4 Mar 2027")
    go_back(page)
    ask_again(page, "Find how many crews these dates need")
    assert set(starts(page).values()) == {"1 Mar 2027"}


def test_a_pin_on_a_point_of_the_curve_holds_and_the_two_jobs_stand_side_by_side(page, served):
    upload(page, served.url, two_lifts(name="Pinned pier"))
    start(page, COMPARE)
    expect(saving(page)).to_contain_text("Costs 1,000")
    later = next(name for name, begins in starts(page).items() if begins == "3 Mar 2027")
    choose(page, later).get_by_label("Pinned at", exact=True).fill("2027-03-02")
    ask_again(page, "Solve again")
    expect(saving(page)).to_contain_text("Costs 2,000")
    assert starts(page)[later] == "2 Mar 2027"

    page.get_by_role("link", name="Earlier jobs").click()
    for box in range(2):
        page.get_by_role("checkbox", name="Compare Pinned pier").nth(box).check()
    press(page, "Compare the two")
    rows = page.get_by_role("group", name="Comparison").get_by_role("row")
    expect(rows.filter(has_text=re.compile("^Cost"))).to_have_text("Cost1,0002,000+1,000")
    expect(rows.filter(has_text=re.compile("^Crane"))).to_have_text("Crane12+1")
    assert starts(page)[later] == "2 Mar 2027"


def test_a_date_is_eased_and_the_chart_has_groups_links_and_the_chain(page, served):
    project = two_lifts(deadline="2027-03-05", wbs=[{"id": "w", "name": "Lifts"}])
    for lift in project["activities"]:
        lift |= {"finish_by": "2027-03-02", "wbs": "w"}
    project["activities"].append({"id": "end", "name": "Sign off", "duration": 1, "predecessors": ["south"]})
    upload(page, served.url, project)
    start(page)
    expect(saving(page)).to_contain_text("Costs 2,000")
    choose(page, "South lift").get_by_label("Finish by", exact=True).clear()
    ask_again(page, "Solve again")
    expect(saving(page)).to_contain_text("Costs 1,000")
    assert starts(page)["Lifts"] == "1 Mar 2027"
    expect(page.locator(".gantt .sets-finish rect")).to_have_count(3)
    expect(page.locator(".gantt g.link")).to_have_count(0)
    expect(choose(page, "Sign off")).to_contain_text("After South lift")
    expect(page.locator(".gantt g.link circle")).to_have_count(1)


def test_an_eased_date_is_the_first_note_with_its_name_and_both_dates(page, served):
    handover = p6_task("B", 16, task_name="Handover", cstr_type="CS_MEOB", cstr_date="2027-03-03 17:00")
    upload(page, served.url, xer([p6_task("A", 24), handover], [p6_link("A", "B")]), "plan.xer")
    first = page.get_by_role("region", name="Notes").get_by_role("listitem").first
    expect(first).to_contain_text("Handover: from 3 Mar 2027 to 5 Mar 2027, 2 days later")


def test_a_column_is_given_another_role(page, served):
    sheet = "Id,Name,Duration,Start,Gang\n1,North lift,2,2027-03-01,Riggers\n"
    upload(page, served.url, sheet, "lifts.csv")
    page.locator(".sheet-columns").evaluate("details => (details.open = true)")
    page.get_by_label("Column Gang").select_option("resources")
    press(page, "Use these columns")
    expect(page.get_by_label("Price of a unit: Riggers")).to_be_visible()


def test_every_schedule_that_the_release_stored_opens_under_a_prefix(page, tmp_path):
    key, asked = json.loads((RELEASE / "stored.json").read_text())["key"], []
    folder = shutil.copytree(RELEASE / "data", tmp_path / "data")
    moved = {"LOWPEAK_PUBLIC_URL": "https://plans.example/tools/lowpeak"}
    with Served(folder, "--workers", 1, settings=moved) as service:
        jobs = Client(service.url, key).get("/v1/jobs?status=succeeded&limit=100").json()["jobs"]
        home = f"{service.url}/tools/lowpeak/"
        page.on("request", lambda request: asked.append(request.url))
        page.goto(f"{home}#/jobs")
        page.get_by_label("API key").fill(key)
        press(page, "Continue")
        assert len(jobs) > 3
        for job in jobs:
            expect(page.get_by_role("heading", name="Earlier jobs")).to_be_visible()
            page.goto(f"{home}#/jobs/{job['id']}")
            expect(saving(page).or_(page.get_by_role("region", name="No schedule"))).to_be_visible()
            go_back(page)
    assert [url for url in asked if not url.startswith(home)] == []


def test_levelling_says_where_fixed_work_passes_the_crews_that_you_have(page, served):
    project = lifts_from_a_file()
    for activity in project["activities"]:
        activity["start"] = "2027-03-01"
    upload(page, served.url, project)
    start(page, LEVEL)
    expect(saving(page)).to_contain_text("With the crews that you have, but for work that cannot move.")
    expect(saving(page)).not_to_contain_text("that this schedule keeps")
    expect(page.get_by_text("needs 2 of Crane at 1 Mar 2027, where the limit is 1")).to_be_visible()
