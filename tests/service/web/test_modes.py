"""Crew sizes on the page."""

import json

from playwright.sync_api import expect

from tests.service.planning.test_modes import plastering, walls
from tests.service.web.planner import (
    LEVEL,
    ask_again,
    choose,
    job_shown,
    load_sheet,
    open_job,
    press,
    project_of,
    refusal,
    saving,
    start,
    upload,
)


def test_crews_may_change_by_one_choice_and_an_activity_can_be_put_back_and_freed(page, served):
    upload(page, served.url, plastering())
    page.get_by_label("Crew sizes").select_option("0.5:2")
    start(page)
    expect(saving(page)).to_contain_text("Saves 200")
    expect(page.locator(".mode-changes")).to_contain_text("6 working days with 4, not 4 working days with 6")
    expect(choose(page, "Plaster")).to_contain_text("plasterers (4)")
    ask_again(page, "Put back: Plaster")
    expect(saving(page)).to_contain_text("No saving")
    expect(page.locator(".pins")).to_contain_text("Plaster keeps its planned crew")
    ask_again(page, "Let it change: Plaster")
    expect(saving(page)).to_contain_text("Saves 200")
    press(page, "Change prices or dates")
    expect(page.get_by_label("Crew sizes")).to_have_value("0.5:2")
    page.get_by_label("Crew sizes").select_option("1:1")
    assert project_of(served, start(page))["activities"] == plastering()["activities"]


def test_a_refusal_offers_smaller_crews(page, served):
    upload(page, served.url, plastering())
    page.get_by_label("At most: plasterers").fill("2")
    start(page, LEVEL)
    expect(refusal(page)).to_contain_text("Smaller crews, working for longer, would fit")
    ask_again(page, "Keep the limits, and let crews be smaller")
    expect(saving(page)).to_contain_text("Finishes on 18 Mar 2027")


def test_the_ranges_of_a_price_sheet_are_shown_and_solved(page, served):
    upload(page, served.url, plastering())
    load_sheet(page, "Resource,Crew range\nplasterers,0.8 to 1\nCrew range,0.25 to 3\n")
    expect(page.get_by_label("Crew sizes")).to_have_value("0.25:3")
    expect(page.get_by_text("Ranges of their own stand for 1 resource or activity.")).to_be_visible()
    start(page)
    job_shown(page)
    expect(saving(page)).to_contain_text("Saves 100")


def test_what_is_used_up_has_no_chart_and_a_report_without_prices_has_no_mode_s_cost(page, served):
    project = json.loads(json.dumps(walls(max=7), default=float).replace('"cost": 30', '"cost": 31337'))
    job = open_job(page, served, project)
    expect(page.get_by_role("row", name="steel")).to_contain_text("Used up")
    expect(page.get_by_text("Besides, the chosen modes cost 31,337.")).to_be_visible()
    expect(page.locator(".usage-row")).to_have_count(1)
    report = served.client.get(f"/v1/jobs/{job}/result?format=html&prices=false").text
    assert "precast" in report
    assert "31337" not in report
