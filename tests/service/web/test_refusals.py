"""A refusal has a control for each cause, and offers only what can have an answer."""

from playwright.sync_api import expect

from tests.service.web.planner import LEVEL, open_job, press, refusal, saving, start, two_lifts, upload

SOLVE_EASED, THESE_CREWS = "Solve with these changes", "Find the soonest finish with these crews"
HOW_MANY = "Find how many crews these dates need"


def offered(page):
    expect(refusal(page)).to_be_visible()
    return refusal(page).get_by_role("button").all_inner_texts()


def with_riggers(crane, riggers, **changes):
    """Each lift takes a crane and three riggers."""
    project = two_lifts(**changes)
    project["resources"][0] |= crane
    project["resources"].append({"id": "E01", "name": "Riggers", "unit_cost": 10, **riggers})
    for activity in project["activities"]:
        activity["demands"]["E01"] = 3
    return project


def test_levelling_names_every_resource_that_is_short_and_one_press_raises_them_all(page, served):
    upload(page, served.url, with_riggers({"max": 0}, {"from_file": {"max": 1}}))
    start(page, LEVEL)
    expect(refusal(page)).to_contain_text("No schedule is possible, for 2 reasons")
    expect(refusal(page)).to_contain_text("North lift needs 3 of Riggers, but the limit is 1.")
    assert offered(page) == [SOLVE_EASED, HOW_MANY]

    riggers = page.get_by_label("At most: Riggers", exact=True)
    expect(riggers).to_have_value("3")
    riggers.fill("three")
    press(page, SOLVE_EASED)
    expect(riggers).to_have_attribute("aria-invalid", "true")
    riggers.fill("3")
    press(page, SOLVE_EASED)
    expect(saving(page)).to_contain_text("4 Mar 2027")


def test_the_soonest_finish_with_these_crews_is_the_date_that_the_refusal_names(page, served):
    # The file's units of riggers were never made a limit. With them, no lift could be made.
    open_job(page, served, with_riggers({"max": 1}, {"from_file": {"max": 2}}, deadline="2027-03-03"))
    expect(refusal(page)).to_contain_text("The soonest finish within the limits is 4 Mar 2027.")
    expect(page.get_by_label("Deadline", exact=True)).to_have_value("2027-03-04")
    expect(page.get_by_label("At most: Crane", exact=True)).to_have_value("1")
    press(page, THESE_CREWS)
    expect(saving(page)).to_contain_text("4 Mar 2027")


def test_a_pin_and_an_availability_are_lifted_where_they_are_named(page, served):
    project = with_riggers({"max": 2}, {})
    project["resources"].append(
        {"id": "P", "name": "Pump", "unit_cost": 1, "available": [{"from": 1, "units": 0}]}
    )
    project["activities"][1]["demands"]["P"] = 1
    open_job(page, served, project, adjustments={"pins": {"north": "2027-03-08"}})
    expect(refusal(page)).to_contain_text("North lift is pinned at 8 Mar 2027.")
    assert offered(page) == [SOLVE_EASED]

    page.get_by_label("Unpin: Pinned at: North lift").check()
    page.get_by_label("Always available: Pump").check()
    page.get_by_label("Deadline", exact=True).fill("2027-03-04")
    press(page, SOLVE_EASED)
    expect(saving(page)).to_contain_text("4 Mar 2027")


def test_the_crews_in_the_file_are_offered_with_what_one_activity_needs(page, served):
    open_job(page, served, with_riggers({}, {"from_file": {"max": 2}}, deadline="2027-03-02"))
    press(page, "Find the soonest finish with the crews in your file, and more where one activity needs them")
    expect(saving(page)).to_contain_text("4 Mar 2027")


def test_a_report_lists_the_causes_with_no_controls(page, open_report):
    open_report(with_riggers({"max": 0}, {"max": 1}))
    expect(refusal(page).get_by_role("listitem")).to_have_count(2)
    assert offered(page) == []


def test_a_file_that_can_be_read_two_ways_is_told_where_to_say_which(page, served):
    upload(page, served.url, "ID,Duration,Start\nA,1,01/03/2027\n", "plan.csv")
    expect(page.get_by_role("alert")).to_contain_text("under “Read the file differently”")
    expect(page.get_by_role("alert")).not_to_contain_text("--")
