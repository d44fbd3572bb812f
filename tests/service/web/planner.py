"""What a planner does on the page."""

import json
import re
from decimal import Decimal

import pytest
from playwright.sync_api import Locator, Page, expect

SOLVE, LEVEL, COMPARE = "Find the cheapest plan", "Find the soonest finish", "Compare finish dates"
QUESTIONS = {
    SOLVE: "The fewest crews for a date",
    LEVEL: "The soonest finish with the crews I have",
    COMPARE: "What each date costs",
}


def skip_in_firefox(page, lack):
    if page.context.browser.browser_type.name == "firefox":
        pytest.skip(f"In Firefox, Playwright {lack}.")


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


def lifts_from_a_file(**changes):
    """Both are planned for the Monday, and the file has one crane, at 500 a day."""
    project = two_lifts(**changes)
    project["resources"][0] |= {"unit_cost": 7321, "from_file": {"max": 1, "period_cost": 500}}
    for activity in project["activities"]:
        activity["planned_start"] = "2027-03-01"
    return project


def as_file(content, name):
    data = content if isinstance(content, str) else json.dumps(content)
    return {"name": name, "mimeType": "application/octet-stream", "buffer": data.encode()}


def upload(page, url, content, name="plan.json"):
    page.goto(url)
    page.get_by_label("Plan file").set_input_files(as_file(content, name))


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def go_back(page):
    """The address changes first, and the view a moment later."""
    former = page.locator("main h1").element_handle()
    page.go_back()
    former.wait_for_element_state("hidden")


def start(page: Page, question: str = SOLVE, seconds: int = 3) -> str:
    """Returns the id of the job."""
    page.get_by_label("Search for up to").select_option(str(seconds))
    page.get_by_role("radio", name=QUESTIONS[question]).check()
    press(page, question)
    expect(page).to_have_url(re.compile(r"#/jobs/[\w-]+(/points/\d+)?$"))
    return re.search(r"#/jobs/([\w-]+)", page.url)[1]


def saving(page: Page) -> Locator:
    return page.get_by_role("region", name="Saving")


def refusal(page):
    return page.get_by_role("region", name="No schedule")


def job_shown(page):
    """Its id, once its result or its refusal is there."""
    expect(saving(page).or_(refusal(page))).to_be_visible()
    return re.search(r"#/jobs/([\w-]+)", page.url)[1]


def open_job(page, served, project, **members):
    body = {"project": project, "options": {"time_limit": 3}, **members}
    job = served.client.post("/v1/jobs", json=body).json()
    page.goto(f"{served.url}/#/jobs/{job['id']}")
    return job_shown(page)


def ask_again(page, button):
    """Returns the id of the new job."""
    former = page.url
    press(page, button)
    expect(page).not_to_have_url(former)
    return job_shown(page)


def project_of(served, job):
    return served.client.get(f"/v1/jobs/{job}/project").json(parse_float=Decimal)


def choose(page, name):
    page.locator(".gantt").get_by_role("button", name=name, exact=True).click()
    return page.get_by_role("region", name="Chosen activity")


def drop(target, content, name):
    target.evaluate(
        """(target, [content, name]) => {
            const dataTransfer = new DataTransfer();
            dataTransfer.items.add(new File([content], name));
            target.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
        }""",
        [content, name],
    )


def load_sheet(page, content, name="prices.csv"):
    page.get_by_label("Price sheet").set_input_files(as_file(content, name))
    expect(page.get_by_text(f"Loaded {name}.")).to_be_visible()


def downloaded(page, button):
    skip_in_firefox(page, "is told of no downloads")
    with page.expect_download() as started:
        press(page, button)
    return started.value


def download(page, label):
    page.get_by_text("Download", exact=True).click()
    file = downloaded(page, label)
    expect(page.locator(".menu[open]")).to_have_count(0)
    return file


def table_of(page, label):
    """By the first line of each row's heading, its cells by the headings of their columns."""
    table = page.get_by_role("group", name=label, exact=True)
    expect(table).to_be_visible()
    head, *rows = table.locator("tr").evaluate_all(
        "rows => rows.map(row => [...row.cells].map(cell => cell.firstChild?.textContent ?? ''))"
    )
    return {name: dict(zip(head[1:], cells, strict=True)) for name, *cells in rows}


def activity_rows(page):
    """Each row of the Gantt chart as its name, start and finish."""
    return page.locator(".gantt .activity").evaluate_all(
        "rows => rows.map(row => [...row.querySelectorAll('button, .time')].map(cell => cell.textContent))"
    )


def starts(page):
    return {name: begins for name, begins, _ in activity_rows(page)}


def edges(locator):
    """The left and right of a shape in the window, its stroke aside."""
    return locator.evaluate("shape => (({left, right}) => [left, right])(shape.getBoundingClientRect())")
