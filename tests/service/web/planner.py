"""What a planner does on the page."""

import json
import re

from playwright.sync_api import expect

SOLVE, LEVEL, COMPARE = "Find the cheapest plan", "Find the soonest finish", "Compare finish dates"
QUESTIONS = {
    SOLVE: "The fewest crews for a date",
    LEVEL: "The soonest finish with the crews I have",
    COMPARE: "What each date costs",
}


def two_lifts(**changes):
    """Two days of crane each. One after the other they need one crane, and side by side two."""
    return {
        "name": "Two lifts",
        "calendar": {"start": "2027-03-01"},
        "deadline": "2027-03-04",
        "resources": [{"id": "crane", "name": "Crane", "unit_cost": 1000}],
        "activities": [
            {"id": "north", "name": "North lift", "duration": 2, "demands": {"crane": 1}},
            {"id": "south", "name": "South lift", "duration": 2, "demands": {"crane": 1}},
        ],
        **changes,
    }


def as_file(content, name):
    data = content if isinstance(content, str) else json.dumps(content)
    return {"name": name, "mimeType": "application/octet-stream", "buffer": data.encode()}


def upload(page, url, content, name="plan.json"):
    page.goto(url)
    page.get_by_label("Plan file").set_input_files(as_file(content, name))


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def start(page, question=SOLVE, seconds=3):
    """Returns the id of the job."""
    page.get_by_label("Search for up to").select_option(str(seconds))
    page.get_by_role("radio", name=QUESTIONS[question]).check()
    press(page, question)
    expect(page).to_have_url(re.compile(r"#/jobs/[\w-]+(/points/\d+)?$"))
    return re.search(r"#/jobs/([\w-]+)", page.url)[1]


def saving(page):
    return page.get_by_role("region", name="Saving")


def download(page, label):
    page.get_by_text("Download", exact=True).click()
    with page.expect_download() as started:
        press(page, label)
    expect(page.locator(".menu[open]")).to_have_count(0)
    return started.value


def activity_rows(page):
    """Each row of the Gantt chart as its name, start and finish."""
    return page.locator(".gantt .activity").evaluate_all(
        "rows => rows.map(row => [...row.children].map(cell => cell.textContent))"
    )


def edges(locator):
    """The left and right of a shape in the window, its stroke aside."""
    return locator.evaluate("shape => (({left, right}) => [left, right])(shape.getBoundingClientRect())")
