"""What the charts show, seen through the report, which draws them by the page's code."""

import random
from datetime import datetime

import pytest
from playwright.sync_api import expect

from tests.service.web.planner import activity_rows, edges, press, saving, skip_in_firefox, two_lifts
from tests.stack.client import example, network

CALENDARS = {
    "none": None,
    "day": {"start": "2027-03-04", "holidays": ["2027-03-09"]},
    "hour": {"start": "2027-03-05T10:00", "period": "hour"},
    "minute": {"start": "2027-03-05T16:57", "period": "minute"},
}


def chain(calendar):
    activities = [
        {"id": "all", "name": "Works"},
        {"id": "dig", "name": "Dig", "parent": "all", "duration": 2, "demands": {"crane": 1}},
        {"id": "pour", "parent": "all", "duration": 5, "demands": {"crane": 1.5}, "predecessors": ["dig"]},
        {"id": "done", "duration": 0, "predecessors": ["pour"]},
    ]
    return two_lifts(calendar=calendar, activities=activities, deadline=None, due=7, tardiness_cost=1)


@pytest.mark.parametrize(
    ("calendar", "pour", "due"),
    [
        ("none", ["2", "7"], "period 7"),
        ("day", ["8 Mar 2027", "15 Mar 2027"], "15 Mar 2027"),
        ("hour", ["5 Mar 13:00", "8 Mar 09:00"], "8 Mar 2027 09:00"),
        ("minute", ["5 Mar 16:59", "8 Mar 08:04"], "8 Mar 2027 08:04"),
    ],
)
def test_usage_bars_milestones_and_the_due_date_share_one_axis(calendar, pour, due, page, open_report):
    open_report(chain(CALENDARS[calendar]))
    assert activity_rows(page)[2] == ["pour", *pour]
    expect(page.get_by_text(f"Due: {due}")).to_be_visible()
    expect(page.locator(".why")).to_contain_text("Peaks at 1.5")
    bars = page.locator(".bars .work > *")
    expect(bars).to_have_count(2)
    left, right = edges(bars.first)[0], edges(bars.last)[1]
    assert right - left > 500
    for shape in (".usage .after path", ".bars .summary > *"):
        assert edges(page.locator(shape)) == pytest.approx([left, right], abs=2)
    for mark in (".bars .milestone path", ".bars .due line", ".usage .due line", ".ruler .due line"):
        assert sum(edges(page.locator(mark))) / 2 == pytest.approx(right, abs=2)


def test_a_date_on_the_axis_stands_where_that_day_s_work_starts_also_when_zoomed(page, open_report):
    project = chain(CALENDARS["day"])
    project["activities"][1]["duration"] = 6
    open_report(project)
    tick = page.locator(".ruler text", has_text="15 Mar")

    def places():
        expect(page.locator(".bars .work > *").last).to_be_attached()
        return sum(edges(tick)) / 2, edges(page.locator(".bars .work > *").last)[0]

    whole = places()
    press(page, "Zoom in")
    page.get_by_role("slider").press("End")
    zoomed = places()
    assert zoomed[0] < whole[0] - 100
    for label, bar in (whole, zoomed):
        assert label == pytest.approx(bar, abs=2)


@pytest.mark.parametrize("calendar", CALENDARS)
def test_the_drawn_usage_is_the_sum_of_the_demands_at_work(calendar, page, served):
    chance = random.Random(calendar)
    project = network(40, seed=chance.randrange(100)) | {"calendar": CALENDARS[calendar]}
    for activity in project["activities"]:
        activity["demands"]["r0"] = chance.choice([0.1, 0.2, 1, 2.55])
    schedule = served.client.post("/v1/checks", json={"project": project}).json()["baseline_schedule"]
    uses = [{"id": activity["id"], "units": activity["demands"]["r0"]} for activity in project["activities"]]
    page.goto(served.url)
    drawn = page.evaluate(
        """async ([schedule, uses]) => {
            const { isDated, spansOf, unitsAt, usageSteps } = await import("./static/base/spans.js");
            const spans = spansOf(schedule, isDated(schedule));
            return schedule.map(({ id }) => unitsAt(usageSteps(uses, spans), spans.get(id).from));
        }""",
        [schedule, uses],
    )
    expected = [
        sum(
            use["units"] for use, at in zip(uses, schedule, strict=True) if at["start"] <= time < at["finish"]
        )
        for time in (entry["start"] for entry in schedule)
    ]
    assert drawn == pytest.approx(expected)


def test_choosing_a_resource_shows_its_activities_and_marks_those_that_make_its_peak(page, open_report):
    result = open_report(project := example())
    press(page, "Piling rig")
    names = {activity["id"]: activity["name"] for activity in project["activities"]}
    shown = ["West abutment", "Bore the west piles", "East abutment", "Bore the east piles"]
    assert [row[0] for row in activity_rows(page)] == shown
    peak = result["usage"]["rig"]
    expect(page.locator(".at-peak .name")).to_have_text([names[id] for id in peak["peak_activities"]])
    day = datetime.fromisoformat(peak["peak_start_date"])
    expect(page.locator(".why")).to_contain_text(f"Peaks at 2 from {day.day} {day:%b %Y}")


def test_a_plan_with_no_resources_and_no_length_is_drawn(page, open_report):
    open_report({"deadline": 0, "activities": [{"id": "go", "duration": 0}]})
    expect(saving(page)).to_contain_text("No fewer crews")
    expect(page.locator(".bars .milestone path")).to_be_visible()


def test_dates_past_the_year_9999_give_way_to_periods(page, open_report):
    open_report(two_lifts(activities=[{"id": "wait", "duration": 10**7}], deadline=10**7))
    expect(saving(page)).to_contain_text("Period 10,000,000")
    expect(page.locator(".bars .work > *")).to_be_visible()


def test_of_2000_activities_and_300_resources_only_what_is_near_is_drawn_and_all_is_found(page, open_report):
    project = network(2000)
    project["resources"] = [{"id": f"r{index}", "unit_cost": 300 - index} for index in range(300)]
    for index, activity in enumerate(project["activities"]):
        activity["demands"] = {f"r{index % 300}": 1}
    open_report(project)
    page.get_by_text("Show all 300 usage charts").click()
    expect(page.locator(".usage-row").last).to_be_visible()
    page.locator(".gantt .activity").last.scroll_into_view_if_needed()
    expect(page.locator(".bars").last.locator(".work > *")).to_have_count(2000 % 34)
    assert page.locator(".chart svg").count() < 150
    page.locator("[type=search]").fill("a1999")
    assert [row[0] for row in activity_rows(page)] == ["a1999"]


def test_a_narrow_dark_window_shows_whole_charts_with_no_sideways_scrolling(page, open_report):
    skip_in_firefox(page, "cannot set the colour scheme")
    open_report(example())
    brightness = "() => d3.lab(getComputedStyle(document.body).backgroundColor).l"
    assert page.evaluate(brightness) > 90
    page.emulate_media(color_scheme="dark")
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate(brightness) < 15
    chart = page.locator(".usage").first
    expect(chart.locator("svg")).to_have_attribute("width", str(round(chart.bounding_box()["width"])))
    assert chart.bounding_box()["width"] > 300
    page.locator(".bars").scroll_into_view_if_needed()
    expect(page.locator(".bars svg")).to_have_attribute("width", str(round(chart.bounding_box()["width"])))
    assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_printing_draws_every_bar_under_an_axis_however_far_down_it_is(page, open_report):
    open_report(network(300))
    expect(page.locator(".bars").first.locator("svg")).to_be_attached()
    assert page.locator(".bars .work > *").count() < 300
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert page.locator(".bars .work > *").count() == 300
    assert page.locator(".sheet-ruler svg").count() == page.locator(".block").count()


def test_work_on_a_weekend_is_a_bar_and_usage_follows_parts_and_calendars(page, open_report):
    """The two overlap from start to finish, and never work at once."""
    activities = [
        {"id": "week", "duration": 7, "start": 0, "demands": {"crane": {"units": 1, "offset": 3}}},
        {"id": "weekend", "duration": 2, "calendar": "weekends", "demands": {"crane": 1}},
    ]
    open_report(
        two_lifts(calendars={"weekends": {"week": ["sat", "sun"]}}, activities=activities, deadline=9)
    )
    assert activity_rows(page)[1] == ["weekend", "6 Mar 2027", "7 Mar 2027"]
    bars = page.locator(".bars .work > *")
    expect(bars).to_have_count(2)
    (left, right), weekend = edges(bars.first), edges(bars.last)
    day = (right - left) / 9
    assert weekend == pytest.approx([left + 5 * day, left + 7 * day], abs=2)
    usage, capacity = (page.locator(f".usage {shape}") for shape in (".after path", ".capacity line"))
    assert edges(usage) == pytest.approx([left + 3 * day, right], abs=2)
    assert usage.bounding_box()["y"] == pytest.approx(capacity.bounding_box()["y"], abs=2)
