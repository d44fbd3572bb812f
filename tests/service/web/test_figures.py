"""What the page says of lengths, days off and plans that have no dates."""

from playwright.sync_api import expect

from tests.service.web.planner import (
    activity_rows,
    ask_again,
    choose,
    edges,
    job_shown,
    project_of,
    saving,
    start,
    two_lifts,
    upload,
)

HALF_DAYS = "ID,Task,Duration,Predecessors,Crane\n1,Dig,4,,1\n2,Roof,2.5,1,1\n3,Drains,3,,1\n"


def test_a_week_round_the_clock_is_seven_days(page, open_report):
    always = {"week": ["mon", "tue", "wed", "thu", "fri", "sat", "sun"], "hours": ["00:00-24:00"]}
    cure = {"id": "cure", "name": "Cure", "duration": 168, "calendar": "always"}
    project = two_lifts(calendar={"start": "2027-03-01", "period": "hour"}, deadline="2027-03-31")
    open_report(project | {"calendars": {"always": always}, "activities": [*project["activities"], cure]})
    expect(choose(page, "Cure")).to_contain_text("7 days, from 1 Mar 2027")


def test_nobody_is_at_work_on_a_sunday(page, open_report):
    open_report(two_lifts(activities=[{"id": "lift", "duration": 10, "demands": {"crane": 2}}], deadline=10))
    chart = page.locator(".usage .after path")
    chart.scroll_into_view_if_needed()
    (left, right), box = edges(chart), chart.bounding_box()
    for day, text in ((4.5, "5 Mar 2027At work: 2"), (6.5, "7 Mar 2027, a day offAt work: 0")):
        page.mouse.move(left + day * (right - left) / 12, box["y"] + box["height"] / 2)
        expect(page.locator(".tooltip")).to_contain_text(text)


def test_a_plan_with_no_dates_and_half_days_is_shown_and_asked_in_days(page, served):
    upload(page, served.url, HALF_DAYS, "plan.csv")
    expect(page.get_by_text("The deadline is day 6.5")).to_be_visible()
    expect(page.get_by_label("Deadline", exact=True)).to_have_value("6.5")
    page.get_by_label("Deadline", exact=True).fill("11")
    page.get_by_label("Due date", exact=True).fill("9")
    page.get_by_label("Cost of a late day").fill("100")
    page.get_by_label("Price of a unit: Crane").fill("1000")
    project = project_of(served, start(page))
    assert (project["deadline"], project["due"], project["tardiness_cost"]) == (22, 18, 50)
    job_shown(page)
    expect(saving(page)).to_contain_text("Day 6.5 → Day 9.5")
    expect(saving(page)).to_contain_text("It finishes 3 working days later.")

    choose(page, "Roof").get_by_label("Pinned at").fill("7.5")
    ask_again(page, "Solve again")
    assert ["Roof", "7.5", "10"] in activity_rows(page)
    expect(page.get_by_text("What if: Roof pinned at day 7.5")).to_be_visible()
    assert "period" not in page.locator("main").inner_text().lower()
