"""A planner wanders through asking, steering, Back and reload. Nothing is lost, and nothing is made up."""

import os
import random
import re
from datetime import date

import pytest
from playwright.sync_api import expect

from tests.service.web.planner import (
    QUESTIONS,
    ask_again,
    choose,
    go_back,
    job_shown,
    load_sheet,
    press,
    project_of,
    saving,
    starts,
    table_of,
    two_lifts,
    upload,
)

SEED, STEPS = int(os.environ.get("LOWPEAK_TEST_WALK", 1)), 25
KINDS = dict(zip(("solve", "level", "curve"), QUESTIONS, strict=True))
COLUMNS = {
    "Price of a unit": "unit_cost",
    "A day on site": "period_cost",
    "Each arrival": "mobilisation_cost",
    "Owned": "owned",
    "At most": "max",
}
TARGETS = {"deadline/date": "deadline", "due/date": "due", "tardiness_cost": "tardiness_cost"}
NAMES = ("Crane", "Riggers")
SHOWN_BY_THE_FORM = """form => Object.fromEntries([...form.querySelectorAll("input, select")]
    .filter(({ type }) => type !== "file" && type !== "search")
    .map(field => field.type === "radio" || field.type === "checkbox"
        ? [field.type === "radio" ? field.value : field.parentNode.textContent, field.checked]
        : [field.name, field.value || (/^\\d+$/.test(field.placeholder) ? field.placeholder : "")]))"""


def quay():
    project = two_lifts(deadline="2027-03-12", due="2027-03-04", tardiness_cost=60)
    file = {"max": 2, "period_cost": 500, "unit_cost": 1000}
    project["resources"] = [
        {"id": "Crane", "unit_cost": 1000, "from_file": file},
        {"id": "Riggers", "unit_cost": 90},
    ]
    project["activities"].append({"id": "top", "name": "Top out", "duration": 1, "predecessors": ["north"]})
    for activity in project["activities"]:
        activity["demands"] = {"Crane": 1, "Riggers": 2}
    return project


def spelt(iso):
    day = date.fromisoformat(iso[:10])
    return f"{day.day} {day:%b %Y}"


class Walk:
    def __init__(self, page, served, seed):
        self.page, self.served, self.chance = page, served, random.Random(seed)
        self.form = page.locator("form.setup")
        #: The browser's history: for each entry, what its form showed when it was left, or None for a job.
        self.entries = []
        self.jobs = set()

    @property
    def is_on_form(self):
        return bool(re.search(r"#/plan/|/change$", self.page.url))

    def shown(self):
        expect(self.form).to_be_visible()
        return self.form.evaluate(SHOWN_BY_THE_FORM)

    def step(self):
        on_form = [self.type_a_term, self.type_a_term, self.type_a_date, self.load_prices, self.choose_pay]
        actions = [*on_form, self.ask, self.ask, self.ask] if self.is_on_form else self.actions_on_a_job()
        self.chance.choice([*actions, self.reload, *([self.go_back] if self.entries else [])])()
        if not self.is_on_form:
            self.expect_the_job_s_figures()

    def actions_on_a_job(self):
        actions = [self.change, self.change]
        if saving(self.page).count():
            actions += [self.pin, self.pin]
        if self.page.get_by_role("radiogroup").count():
            actions += [self.choose_a_point, self.choose_a_point]
        return actions

    def field(self, label):
        """Shown by the question that has every field."""
        if not (field := self.page.get_by_label(label).first).is_visible():
            self.page.get_by_role("radio", name=QUESTIONS[KINDS["solve"]]).check()
        return field

    def type_a_term(self):
        column = self.chance.choice(["Price of a unit", "Price of a unit", "Owned", "At most"])
        texts = {"Price of a unit": ["35", "1200.5"], "Owned": ["", "1"], "At most": ["", "2", "4"]}[column]
        self.field(f"{column}: {self.chance.choice(NAMES)}").fill(self.chance.choice(texts))

    def type_a_date(self):
        label, texts = self.chance.choice(
            [("Deadline", ["2027-03-05", "2027-03-10"]), ("Cost of a late day", ["5", "800"])]
        )
        self.field(label).fill(self.chance.choice(texts))

    def load_prices(self):
        name, price = self.chance.choice(NAMES), self.chance.choice([40, 3000])
        load_sheet(self.page, f"Resource,Price\n{name},{price}\n", f"{self.chance.random()}.csv")
        assert self.shown()[f"/adjustments/prices/{name}"] == f"{price}"

    def choose_pay(self):
        self.field("Pay each unit").select_option(self.chance.choice(["stay", "project"]))

    def ask(self):
        kind = self.chance.choice(["solve", "solve", "level", "curve"])
        if kind == "level":
            self.field("At most: Crane").fill(self.chance.choice("12"))
        self.page.get_by_role("radio", name=QUESTIONS[KINDS[kind]]).check()
        self.page.get_by_label("Search for up to").select_option("3")
        self.entries.append(shown := self.shown())
        job = ask_again(self.page, KINDS[kind])
        assert self.served.client.job(job)["kind"] == kind
        self.expect_the_job_to_have(shown, project_of(self.served, job))

    def expect_the_job_to_have(self, shown, project):
        members = {"unit_cost": "prices", "owned": "owned", "max": "max"}
        for resource in project["resources"]:
            for key in COLUMNS.values():
                text = shown[f"/adjustments/{members.get(key, f'{key}s')}/{resource['id']}"]
                assert float(text or 0) == float(resource.get(key) or 0), (resource, key)
        for name, key in TARGETS.items():
            assert shown[f"/adjustments/{name}"] == f"{project.get(key, '')}"[:10]
        pinned = [each["name"] for each in project["activities"] if "pin" in each]
        assert pinned == [m[1] for name in shown if (m := re.match("Keep the pin: (.*) at", name))]

    def change(self):
        self.entries.append(None)
        job = job_shown(self.page)
        point = re.search(r"/points/(\d+)", self.page.url)
        press(self.page, "Change prices or dates")
        if job not in self.jobs:
            path = f"/v1/jobs/{job}/project" + (f"?point={point[1]}" if point else "")
            self.expect_the_job_to_have(self.shown(), self.served.client.get(path).json())
        # A later visit may go on with what was typed at this one.
        self.jobs.add(job)
        self.shown()

    def pin(self):
        self.entries.append(None)
        former, name = self.result(), self.chance.choice(["North lift", "South lift", "Top out"])
        before, day = project_of(self.served, job_shown(self.page)), starts(self.page)[name]
        is_pinned = choose(self.page, name).get_by_role("button", name="Unpin").count()
        after = project_of(self.served, ask_again(self.page, "Unpin" if is_pinned else "Pin it here"))
        assert is_pinned or starts(self.page)[name] == day
        for key in ("resources", "due", "tardiness_cost"):
            assert after.get(key) == before.get(key)
        assert self.result()["comparison"]["cost"] == former["comparison"]["cost"]

    def choose_a_point(self):
        self.chance.choice(self.page.get_by_role("radio").all()).click()

    def reload(self):
        shown = self.is_on_form and self.shown()
        self.page.reload()
        assert not shown or self.shown() == shown

    def go_back(self):
        go_back(self.page)
        if shown := self.entries.pop():
            assert self.shown() == shown

    def result(self):
        answer = self.served.client.result(job_shown(self.page))
        point = re.search(r"/points/(\d+)", self.page.url)
        return answer["points"][int(point[1]) if point else 0] if "points" in answer else answer

    def expect_the_job_s_figures(self):
        if not (result := self.result())["schedule"]:
            expect(self.page.get_by_text(result["causes"][0]["message"])).to_be_visible()
            return
        expect(saving(self.page)).to_contain_text(result["comparison"]["message"])
        rows = table_of(self.page, "Capacities")
        assert {name: int(row["Now"]) for name, row in rows.items()} == result["capacities"]
        assert list(starts(self.page).values()) == [spelt(each["start_date"]) for each in result["schedule"]]


@pytest.mark.sweep
def test_the_job_has_what_the_form_showed_and_the_page_has_the_job_s_figures(page, served):
    upload(page, served.url, quay())
    walk = Walk(page, served, SEED)
    walk.shown()
    for _ in range(STEPS):
        walk.step()
    assert walk.jobs
