"""Many activities, on paper and in a narrow window."""

from playwright.sync_api import expect

from tests.service.web.planner import activity_rows, choose, open_job, press, two_lifts


def floors(count):
    """All want the crane on the first day, and were planned for a later one."""
    activities = [
        {"id": f"D{n}", "name": f"F{n} Z3 :Duct", "duration": 1, "demands": {"crane": 1}, "planned_start": 2}
        for n in range(count)
    ]
    return two_lifts(activities=activities)


def is_uncovered(locator):
    return locator.evaluate(
        """element => {
            const { x, y, width, height } = element.getBoundingClientRect();
            return element.contains(document.elementFromPoint(x + width / 2, y + height / 2));
        }"""
    )


def test_a_search_sets_punctuation_aside_and_its_matches_are_counted_and_in_sight(page, open_report):
    open_report(floors(60))
    page.get_by_label("Find an activity").fill("f5 z3 duct")
    assert [row[0] for row in activity_rows(page)] == ["F5 Z3 :Duct"]
    expect(page.get_by_text("1 of 60 activities")).to_be_in_viewport()
    expect(page.locator(".gantt .activity")).to_be_in_viewport()


def test_the_activities_of_a_peak_are_listed(page, open_report):
    project = floors(12)
    project["activities"][0]["not_before"] = 3
    open_report(project)
    press(page, "List them")
    assert [row[0] for row in activity_rows(page)] == [f"F{n} Z3 :Duct" for n in range(1, 12)]


def test_a_report_prints_every_move_and_keeps_the_planner_s_notes_folded(page, open_report):
    project = floors(250)
    project["activities"][0]["parent"] = "all"
    project["activities"].append({"id": "all", "demands": {"crane": 1}})
    result = open_report(project)
    note = page.get_by_text(result["warnings"][0]["message"])
    expect(note).to_be_attached()
    expect(note).to_be_hidden()
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    expect(page.get_by_role("group", name="What moved").locator("tbody tr")).to_have_count(250)


def test_at_390_pixels_the_chosen_row_its_buttons_and_its_dates_can_be_read(page, served):
    project = floors(20) | {"calendar": {"start": "2027-03-01", "period": "hour"}}
    links = [each["id"] for each in project["activities"]]
    project["activities"].append({"id": "end", "name": "Sign off", "duration": 1, "predecessors": links})
    page.set_viewport_size({"width": 390, "height": 700})
    open_job(page, served, project)
    row = page.locator(".gantt .activity").last
    row.evaluate("row => row.scrollIntoView({ block: 'end' })")
    panel = choose(page, "Sign off")
    assert is_uncovered(row.get_by_role("button"))
    assert all(
        is_uncovered(panel.get_by_role("button", name=name)) for name in ("Solve again", "Pin it here")
    )
    assert row.locator(".time").last.evaluate("time => getComputedStyle(time, '::before').content") != "none"
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
