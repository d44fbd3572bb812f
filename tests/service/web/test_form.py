"""What the form shows is what is solved, and nothing that was typed is lost."""

import pytest
from playwright.sync_api import expect

from tests.service.formats.files import p6_project, p6_task, xer
from tests.service.web.planner import (
    LEVEL,
    QUESTIONS,
    SOLVE,
    downloaded,
    drop,
    go_back,
    job_shown,
    lifts_from_a_file,
    load_sheet,
    press,
    project_of,
    saving,
    start,
    two_lifts,
    upload,
)

SHEET = """Id,Name,Duration,Start,Resources,Gang
1,North lift,2,2027-03-01,Crane,Riggers
2,South lift,2,2027-03-01,Crane,Riggers
"""
PRICE = "Price of a unit: Crane"


def crane_of(served, job):
    return project_of(served, job)["resources"][0]


def test_the_last_sheet_that_is_loaded_holds_even_if_the_job_had_it_already(page, served):
    first, second = "Resource,Price\nCrane,40000\n", "Resource,Price,Owned\nCrane,30000,1\n"
    upload(page, served.url, two_lifts())
    load_sheet(page, first, "a.csv")
    start(page)
    press(page, "Change prices or dates")
    load_sheet(page, second, "b.csv")
    expect(page.get_by_label(PRICE)).to_have_value("30000")
    load_sheet(page, first, "a.csv")
    expect(page.get_by_label(PRICE)).to_have_value("40000")
    assert crane_of(served, start(page)) == {"id": "crane", "name": "Crane", "unit_cost": 40000}


def test_a_sheet_may_have_the_page_s_headings_and_is_told_what_was_left_and_assumed(page, served):
    upload(page, served.url, two_lifts(calendar={"start": "2027-03-01", "period": 120}))
    rows = "Crane,400,1000,500,1,7\nDue,2027-03-01,,,,\nLate cost,1500,,,,\n"
    load_sheet(page, f"Resource,Price,A day on site,Each arrival,At most,Fuel\n{rows}")
    notes = page.get_by_role("list", name="Notes on the sheet")
    expect(notes).to_contain_text("1,500 was read as for 2 working hours, which comes to 6,000 a day")
    expect(notes).to_contain_text("Fuel")
    expect(page.get_by_label("A day on site: Crane")).to_have_value("1000")
    crane = crane_of(served, start(page))
    assert [crane[key] for key in ("period_cost", "mobilisation_cost", "max")] == [250, 500, 1]


def test_the_plan_s_own_sheet_is_downloaded_filled_in_and_loaded(page, served):
    upload(page, served.url, two_lifts(), "quay.json")
    page.get_by_label("Owned: Crane").fill("1")
    sheet = downloaded(page, "CSV")
    assert sheet.suggested_filename == "quay-prices.csv"
    load_sheet(page, sheet.path().read_text().replace("Crane,1000", "Crane,1250"))
    crane = crane_of(served, start(page))
    assert (crane["unit_cost"], crane["owned"]) == (1250, 1)


def test_a_corrected_column_needs_no_second_button_and_keeps_what_was_typed(page, served):
    upload(page, served.url, SHEET, "lifts.csv")
    page.get_by_label(PRICE).fill("750")
    page.locator(".sheet-columns").evaluate("details => (details.open = true)")
    page.get_by_label("Column Gang").select_option("resources")
    resources = project_of(served, start(page))["resources"]
    assert {each["id"]: each["unit_cost"] for each in resources} == {"Crane": 750, "Riggers": 1}


def test_a_mistyped_header_is_put_right_without_choosing_the_file_again(page, served):
    upload(page, served.url, SHEET.replace("Riggers", "Fitters", 1), "lifts.csv")
    page.get_by_label(PRICE).fill("750")
    page.get_by_text("Read the file differently", exact=True).click()
    page.get_by_label("holds the").select_option("wbs")
    page.get_by_label("The column headed").fill("Gnag")
    press(page, "Read again")
    expect(page.get_by_role("alert")).to_contain_text("Gnag")
    page.get_by_label("The column headed").fill("Gang")
    press(page, "Read again")
    expect(page.get_by_label(PRICE)).to_have_value("750")
    assert [group["id"] for group in project_of(served, start(page))["wbs"]] == ["Fitters", "Riggers"]


def leave_and_come_back(page):
    start(page)
    job_shown(page)
    go_back(page)


def pay_otherwise(page):
    for way in ("project", "stay"):
        page.get_by_label("Pay each unit").select_option(way)


def drop_a_sheet(page):
    drop(page.get_by_role("group", name="Prices"), "Resource,Owned\nCrane,1\n", "owned.csv")
    expect(page.get_by_label("Owned: Crane")).to_have_value("1")


@pytest.mark.parametrize(
    "mishap",
    [leave_and_come_back, lambda page: page.reload(), pay_otherwise, drop_a_sheet],
    ids=["back", "reload", "pay", "drop"],
)
def test_what_was_typed_outlasts(mishap, page, served):
    upload(page, served.url, lifts_from_a_file())
    page.get_by_label(PRICE).fill("750")
    page.get_by_label("Deadline", exact=True).fill("2027-03-09")
    mishap(page)
    expect(page.get_by_label(PRICE)).to_have_value("750")
    project = project_of(served, start(page))
    assert (project["resources"][0]["unit_cost"], project["deadline"]) == (750, "2027-03-09")


def test_a_price_that_a_sheet_replaces_can_be_put_back(page, served):
    upload(page, served.url, two_lifts())
    page.get_by_label(PRICE).fill("750")
    load_sheet(page, "Resource,Price\nCrane,40000\n")
    press(page, "Put back the 1 value that I had typed")
    assert crane_of(served, start(page))["unit_cost"] == 750


def test_a_mistyped_field_is_in_sight_whatever_the_question_or_the_search(page, served):
    project = lifts_from_a_file()
    project["resources"] += [{"id": f"Hoist {number}", "unit_cost": 1} for number in range(20)]
    upload(page, served.url, project)
    page.get_by_label(PRICE).fill("7,5")
    page.get_by_label("Find a resource").fill("Hoist 7")
    page.get_by_role("radio", name=QUESTIONS[LEVEL]).check()
    press(page, LEVEL)
    expect(page.get_by_label(PRICE)).to_be_focused()
    expect(page.get_by_text("Write a number")).to_be_visible()


def test_a_plan_without_rates_can_be_given_one_and_pays_no_placeholder_on_top(page, served):
    upload(page, served.url, SHEET, "lifts.csv")
    page.locator(".sheet-columns").evaluate("details => (details.open = true)")
    page.get_by_label("Column Gang").select_option("ignore")
    press(page, "Add rates of hire")
    page.get_by_label("A day on site: Crane").fill("500")
    start(page)
    expect(saving(page)).to_contain_text("Costs 2,000, the same as")


@pytest.mark.parametrize(("choice", "ids"), [("SHED", ["B", "C"]), ("All of them together", ["A", "B", "C"])])
def test_a_file_of_several_projects_first_asks_which(page, served, choice, ids):
    projects = [p6_project(1, proj_short_name="QUAY"), p6_project(2, proj_short_name="SHED")]
    tasks = [p6_task("A"), p6_task("B", proj_id=2), p6_task("C", proj_id=2)]
    upload(page, served.url, xer(tasks, PROJECT=projects), "both.xer")
    expect(page.get_by_role("heading", name="Which project?")).to_be_visible()
    expect(page.get_by_role("button", name=SOLVE)).to_have_count(0)
    page.get_by_label("Project", exact=True).select_option(choice)
    assert [each["id"] for each in project_of(served, start(page))["activities"]] == ids


def test_a_file_is_uploaded_from_the_form_of_the_api_s_own_page(page, served):
    page.goto(f"{served.url}/docs")
    page.locator("#operations-jobs-submit_job").click()
    press(page, "Try it out")
    page.locator(".body-param-content-type select").select_option("multipart/form-data")
    file = {"name": "lifts.csv", "mimeType": "text/csv", "buffer": SHEET.encode()}
    page.locator("[data-property-name=file] [type=file]").set_input_files(file)
    press(page, "Execute")
    expect(page.locator(".live-responses-table tbody .response-col_status")).to_have_text("202")
