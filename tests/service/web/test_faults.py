"""Errors stand beside their cause."""

import re

from playwright.sync_api import expect

from tests.service.web.planner import SOLVE, press, saving, start, two_lifts, upload


def expect_fault(field, text):
    expect(field).to_have_accessible_description(re.compile(text))
    expect(field).to_have_attribute("aria-invalid", "true")


def test_the_page_s_and_the_service_s_faults_stand_beside_their_fields_and_nothing_typed_is_lost(
    page, served
):
    project = two_lifts()
    project["resources"].append({"id": "a/b~c", "name": "Hoist", "unit_cost": 5})
    upload(page, served.url, project)
    price, owned = page.get_by_label("Price of a unit: Crane"), page.get_by_label("Owned: Hoist")
    deadline, due = page.get_by_label("Deadline", exact=True), page.get_by_label("Due date", exact=True)

    price.fill("7,5")
    owned.fill("1.5")
    due.fill("2027-03-03")
    press(page, SOLVE)
    expect_fault(price, "Write a number")
    expect_fault(owned, "whole number")
    expect_fault(page.get_by_label("Cost of a late day"), "A due date needs this")

    price.fill("750")
    due.clear()
    owned.fill("99999999999")
    press(page, SOLVE)
    expect_fault(owned, "1,000,000,000")
    expect(owned).to_be_focused()

    owned.clear()
    deadline.fill("2020-01-01")
    press(page, SOLVE)
    expect_fault(deadline, "before")

    deadline.fill("2027-03-05")
    start(page)
    expect(saving(page)).to_contain_text("Saves 750")


def test_a_faulty_file_is_refused_with_its_cause(page, served):
    project = two_lifts()
    project["activities"][1]["predecessors"] = ["nowhere"]
    upload(page, served.url, project)
    expect(page.get_by_role("alert")).to_contain_text(re.compile("'South lift', predecessors: .*nowhere"))


def test_a_dropped_file_is_read_again_in_another_encoding(page, served):
    page.goto(served.url)
    data = list("Id,Name,Duration,Resources\n1,Lift,2,Кран\n".encode("cp1251"))
    transfer = page.evaluate_handle(
        """data => {
            const transfer = new DataTransfer();
            transfer.items.add(new File([new Uint8Array(data)], "plan.csv"));
            return transfer;
        }""",
        data,
    )
    page.get_by_text("Drop a plan here").dispatch_event("drop", {"dataTransfer": transfer})
    page.get_by_text("Read the file differently", exact=True).click()
    page.get_by_label("Encoding").fill("martian")
    press(page, "Read again")
    expect_fault(page.get_by_label("Encoding"), "not a known encoding")
    page.get_by_label("Encoding").fill("cp1251")
    press(page, "Read again")
    expect(page.get_by_label("Price of a unit: Кран")).to_be_visible()
