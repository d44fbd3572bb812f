"""From a file to a download, in Chromium, against the real service."""

import csv
import json
import re
import zipfile
from decimal import Decimal

from playwright.sync_api import expect

from tests.service.formats.files import p6_task
from tests.service.formats.uneven_plans import p6_plan, p6_work
from tests.service.web.planner import (
    COMPARE,
    SOLVE,
    activity_rows,
    as_file,
    download,
    press,
    project_of,
    saving,
    skip_in_firefox,
    start,
    two_lifts,
    upload,
)
from tests.stack.client import network

SHEET = """Id,Name,Duration,Start,Predecessors,Resources
1,North lift,2,2027-03-01,,Crane
2,South lift,2,2027-03-01,,Crane
"""


def test_the_example_is_solved_by_keyboard_alone_and_shows_the_result_s_own_figures(page, served):
    def tab_to(name):
        target = page.get_by_role("button", name=name, exact=name != "Try the example")
        expect(target).to_be_visible()
        for _ in range(80):
            page.keyboard.press("Tab")
            if target.evaluate("button => button === document.activeElement"):
                return page.keyboard.press("Enter")
        raise AssertionError(f"Tab never reaches {name}.")

    page.goto(served.url)
    tab_to("Try the example")
    tab_to(SOLVE)
    expect(saving(page)).to_be_visible()
    result = served.client.result(page.url.rpartition("/")[2])
    before, after = result["baseline"]["cost"]["total"], result["cost"]["total"]
    expect(saving(page).get_by_role("heading")).to_contain_text(f"Saves {before - after:,}")
    expect(page.locator(".usage svg")).to_have_count(len(result["capacities"]))
    assert len(activity_rows(page)) == len(result["schedule"])
    tab_to("West abutment")
    expect(page.locator(".gantt .activity")).to_have_count(len(result["schedule"]) - 6)


def test_a_sheet_is_uploaded_priced_solved_and_downloaded_in_every_format(page, served):
    upload(page, served.url, SHEET, "lifts.csv")
    expect(page.locator(".notes").last).to_contain_text("no price")
    page.get_by_label("Price of a unit: Crane").fill("19,500.50")
    page.get_by_label("Deadline", exact=True).fill("2027-03-04")
    job = start(page)
    expect(saving(page)).to_contain_text("Saves 19,500.50")
    expect(page.get_by_text("no price")).to_have_count(0)
    assert {row[1] for row in activity_rows(page)} == {"1 Mar 2027", "3 Mar 2027"}

    assert json.loads(download(page, "JSON").path().read_text()) == served.client.result(job)
    rows = list(csv.reader(download(page, "CSV").path().read_text().splitlines()))
    assert any("North lift" in row for row in rows)
    assert "xl/workbook.xml" in zipfile.ZipFile(download(page, "Excel").path()).namelist()
    assert "<Name>South lift</Name>" in download(page, "MS Project XML").path().read_text()
    expect(page.get_by_text("Primavera XER")).to_have_count(0)
    report = download(page, "Report to send (HTML)")
    assert report.suggested_filename.endswith(".html")
    report.save_as(path := served.folder.parent / "lifts.html")
    page.goto(path.as_uri())
    expect(saving(page)).to_contain_text("Saves 19,500.50")


def test_a_primavera_plan_can_still_be_written_back_after_a_change(page, served, public_data):
    page.goto(served.url)
    page.get_by_label("Plan file").set_input_files(public_data / "plans" / "p6_wk2.xer")
    start(page)
    press(page, "Change prices or dates")
    page.get_by_label("Price of a unit: excavator").fill("5")
    start(page)
    assert download(page, "Primavera XER").path().read_bytes().startswith(b"ERMHDR")


def test_the_cost_falls_live_and_stop_keeps_the_best(page, served):
    upload(page, served.url, network())
    job = start(page, seconds=600)
    progress = page.get_by_role("region", name="Progress")
    expect(progress).to_contain_text(re.compile(r"Best so far: [\d,]+.*% below"))
    expect(progress.locator("svg .cost")).to_be_attached()
    page.context.set_offline(True)
    expect(progress).to_contain_text("not answering")
    page.context.set_offline(False)
    press(page, "Stop and keep the best")
    expect(page.get_by_text("stopped early")).to_be_visible()
    assert served.client.job(job)["status"] == "cancelled"
    expect(saving(page)).to_contain_text(f"Costs {served.client.result(job)['cost']['total']:,},")


def test_a_point_of_the_curve_is_chosen_by_click_or_key_and_has_its_own_address_and_files(page, served):
    upload(page, served.url, two_lifts())
    job = start(page, COMPARE)
    points = page.get_by_role("radio")
    expect(points).to_have_count(2)
    expect(points.last).to_be_checked()

    points.first.click()
    expect(saving(page)).to_contain_text("No saving")
    assert [row[2] for row in activity_rows(page)] == ["2 Mar 2027"] * 2
    assert json.loads(download(page, "JSON").path().read_text())["capacities"] == {"crane": 2}
    assert page.url.endswith(f"{job}/points/0")
    page.reload()
    expect(points.first).to_be_checked()

    points.first.press("ArrowRight")
    expect(points.last).to_be_focused()
    expect(saving(page)).to_contain_text("Saves 1,000")
    download(page, "Report to send (HTML)").save_as(one := served.folder.parent / "point.html")
    download(page, "Report of the curve (HTML)").save_as(whole := served.folder.parent / "curve.html")
    page.goto(one.as_uri())
    expect(saving(page)).to_contain_text("Proved for this finish")
    page.goto(whole.as_uri())
    points.first.click()
    expect(saving(page)).to_contain_text("No saving")


def test_an_impossible_plan_says_why_and_is_solved_again_once_its_limits_are_cleared(page, served):
    project = two_lifts(deadline="2027-03-02")
    project["resources"][0]["max"] = 1
    upload(page, served.url, project)
    first = start(page)
    expect(page.get_by_role("region", name="No schedule")).to_contain_text("No schedule is possible")
    expect(page.get_by_role("region", name="No schedule")).to_contain_text("to run together at 1 Mar 2027.")

    press(page, "Change prices or dates")
    page.get_by_label("At most: Crane").clear()
    page.get_by_label("Deadline", exact=True).clear()
    page.get_by_label("Due date", exact=True).fill("2027-03-02")
    page.get_by_label("Cost of a late day").fill("100")
    with page.expect_request(lambda request: request.url.endswith("/v1/jobs")) as sent:
        second = start(page)
    skip_in_firefox(page, "cannot read a request's body")
    assert f'{{"job":"{first}"}}' in sent.value.post_data
    expect(saving(page)).to_contain_text("Saves 800")
    expect(saving(page)).to_contain_text("2 working days after the due date")
    changed = project_of(served, second)
    assert (changed.get("deadline"), changed["resources"][0].get("max")) == (None, None)


def test_prices_keep_every_digit_and_a_late_day_is_spread_over_its_periods(page, served):
    upload(page, served.url, two_lifts(calendar={"start": "2027-03-01", "period": 30}))
    page.get_by_label("Price of a unit: Crane").fill("123456789012.123456789")
    page.get_by_label("Due date", exact=True).fill("2027-03-01")
    page.get_by_label("Due date, time of day").fill("09:00")
    page.get_by_label("Cost of a late day").fill("1000")
    project = project_of(served, start(page))
    assert project["resources"][0]["unit_cost"] == Decimal("123456789012.123456789")
    assert (project["due"][:16], project["tardiness_cost"]) == ("2027-03-01T09:00", Decimal("62.5"))
    expect(saving(page)).to_contain_text("1 working hour after the due date")
    press(page, "Change prices or dates")
    expect(page.get_by_label("Cost of a late day")).to_have_value("1000")


def test_a_price_sheet_fills_the_table(page, served):
    upload(page, served.url, two_lifts())
    page.get_by_label("Price sheet").set_input_files(as_file("Resource,Price\nHoist,7\n", "prices.csv"))
    expect(page.get_by_role("button", name="Load a price sheet")).to_have_accessible_description(
        re.compile("Hoist")
    )
    page.get_by_label("Price sheet").set_input_files(as_file("Resource,Price\nCrane,700\n", "prices.csv"))
    expect(page.get_by_label("Price of a unit: Crane")).to_have_value("700")
    start(page)
    expect(saving(page)).to_contain_text("Saves 700")


def test_what_may_keep_a_plan_from_holding_stands_beside_its_cost(page, served):
    tasks = [p6_task("A"), p6_task("Watch", task_type="TT_LOE")]
    upload(page, served.url, p6_plan(tasks, uses=[p6_work("A", 8), p6_work("Watch", 8)]), "plan.xer")
    start(page)
    expect(saving(page)).to_contain_text(re.compile("may not hold in your own tool.*Watch"))


def test_a_hired_resource_needs_no_price_of_a_unit(page, served):
    project = two_lifts()
    project["resources"] = [{"id": project["resources"][0]["id"], "period_cost": 100}]
    upload(page, served.url, project)
    start(page)
    expect(saving(page)).to_contain_text("Costs 400")


def test_a_button_that_leads_elsewhere_leaves_nothing_of_its_view_to_be_typed_into(page, served):
    upload(page, served.url, two_lifts())
    start(page)
    change = page.get_by_role("button", name="Change prices or dates")
    assert not change.evaluate("button => (button.click(), button.isConnected)")
