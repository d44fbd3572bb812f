"""A what-if keeps its job's question, and can be told from the others."""

import re

from playwright.sync_api import expect

from tests.service.web.planner import (
    COMPARE,
    ask_again,
    choose,
    download,
    go_back,
    job_shown,
    open_job,
    press,
    project_of,
    saving,
    start,
    starts,
    table_of,
    two_lifts,
    upload,
)

#: One crane finishes two days late.
LATE = {"deadline": None, "due": "2027-03-02", "tardiness_cost": 100}


def test_a_pin_on_a_point_keeps_its_due_date_and_its_lateness(page, served):
    open_job(page, served, two_lifts(**LATE), kind="curve")
    expect(saving(page)).to_contain_text("Saves 800")
    choose(page, "North lift")
    job = ask_again(page, "Pin it here")
    expect(saving(page)).to_contain_text("Saves 800")
    expect(saving(page)).to_contain_text("Cost of lateness200")
    assert project_of(served, job)["due"] == "2027-03-02"


def test_the_form_and_the_comparison_go_on_from_the_chosen_point(page, served):
    open_job(page, served, two_lifts(**LATE), kind="curve")
    page.get_by_role("radio").first.click()
    press(page, "Change prices or dates")
    expect(page.get_by_label("Deadline", exact=True)).to_have_value("2027-03-02")
    page.get_by_label("Price of a unit: Crane").fill("900")
    start(page)
    expect(saving(page)).to_contain_text("Costs 1,800")
    press(page, "Compare with the job before")
    rows = table_of(page, "Comparison")
    assert [rows["Cost"][side] for side in ("First", "Second")] == ["2,000", "1,800"]
    assert rows["What it changed"]["Second"] == "Crane at 900; finish by 2 Mar 2027"


def test_a_pin_is_shown_explained_and_taken_off_and_leaves_the_comparison_alone(page, served):
    open_job(page, served, two_lifts(deadline="2027-03-12"))
    choose(page, "South lift").get_by_label("Pinned at", exact=True).fill("2027-03-08")
    ask_again(page, "Solve again")
    expect(saving(page)).to_contain_text("It finishes 5 working days later.")
    expect(saving(page)).to_contain_text("against 2,000")
    expect(page.get_by_role("region", name="Pinned")).to_contain_text("South lift at 8 Mar 2027")
    expect(page.locator(".gantt .activity:has(.pin)")).to_contain_text("South lift")
    assert table_of(page, "What moved")["South lift"]["Why"] == "You pinned it here."

    choose(page, "South lift")
    job = ask_again(page, "Unpin")
    assert project_of(served, job) == two_lifts(deadline="2027-03-12")
    expect(page.get_by_role("region", name="Pinned")).to_have_count(0)

    go_back(page)
    press(page, "Change prices or dates")
    page.get_by_label("Keep the pin: South lift at 8 Mar 2027").uncheck()
    assert project_of(served, start(page)) == two_lifts(deadline="2027-03-12")


def test_a_milestone_is_pinned_on_its_own_day_and_its_field_takes_a_date(page, served):
    activities = [
        {"id": "build", "name": "Build", "duration": 5},
        {"id": "done", "name": "Handover", "duration": 0, "predecessors": ["build"]},
    ]
    open_job(page, served, two_lifts(activities=activities, deadline="2027-03-31"))
    choose(page, "Handover")
    ask_again(page, "Pin it here")
    assert starts(page)["Handover"] == "5 Mar 2027"
    field = choose(page, "Handover").get_by_label("Pinned at", exact=True)
    expect(field).to_have_value("2027-03-05")
    field.fill("2027-03-10")
    ask_again(page, "Solve again")
    assert starts(page)["Handover"] == "10 Mar 2027"


def test_a_curve_that_a_date_cuts_short_names_it_and_offers_to_go_on(page, served):
    project = two_lifts()
    for lift in project["activities"]:
        lift["finish_by"] = "2027-03-02"
    upload(page, served.url, project)
    start(page, COMPARE)
    expect(page.get_by_role("region", name="Notes")).to_contain_text(
        re.compile(r"cut the curve short: \w+ lift\. .* finish later, for 1,000 in resources")
    )
    expect(page.get_by_text("No later finish")).to_have_count(0)
    ask_again(page, "Ask again without those latest dates")
    expect(page.get_by_role("radio")).to_have_count(2)


def test_the_list_and_the_downloads_give_each_job_s_file_finish_and_changes(page, served):
    upload(page, served.url, two_lifts(name="Lock gates"), "gates v2.json")
    start(page)
    press(page, "Change prices or dates")
    page.get_by_label("Deadline", exact=True).fill("2027-03-02")
    start(page)
    job_shown(page)
    page.get_by_role("link", name="Earlier jobs").click()
    expect(page.get_by_role("row").filter(has_text="Lock gates")).to_have_text(
        [
            re.compile(r"gates v2\.json · deadline 2 Mar 2027.*2 Mar 20272,000"),
            re.compile(r"gates v2\.json\d.*4 Mar 20271,000"),
        ]
    )
    go_back(page)
    assert download(page, "CSV").suggested_filename == "gates-v2-ends-2027-03-02-deadline-2-Mar-2027.csv"


def test_nothing_offers_to_compare_with_a_deleted_job(page, served):
    open_job(page, served, two_lifts(name="Slipway"))
    choose(page, "North lift")
    ask_again(page, "Pin it here")
    expect(page.get_by_role("button", name="Compare with the job before")).to_be_visible()
    page.get_by_role("link", name="Earlier jobs").click()
    for box in range(2):
        page.get_by_role("checkbox", name="Compare Slipway").nth(box).check()
    expect(page.get_by_role("button", name="Compare the two")).to_be_visible()
    page.once("dialog", lambda dialog: dialog.accept())
    page.get_by_role("button", name="Delete Slipway").last.click()
    expect(page.get_by_role("button", name="Compare the two")).to_have_count(0)
    page.get_by_role("link", name="Slipway").click()
    job_shown(page)
    expect(page.get_by_role("button", name="Compare with the job before")).to_have_count(0)
