"""Users' text stays text, under a strict Content-Security-Policy."""

import re

import pytest
from playwright.sync_api import expect

from tests.service.web.planner import activity_rows, saving, skip_in_firefox, start, two_lifts, upload

MARKUP = '</script></title><!--<img src=x><b>bold</b> {a|b} &amp; "${1}" \\u003c \u2028 ق'


def marked_up():
    return two_lifts(
        name=MARKUP,
        resources=[
            {"id": "__proto__", "name": MARKUP, "unit_cost": 1000},
            {"id": "constructor", "unit_cost": 1},
        ],
        activities=[
            {"id": "toString", "name": f"Summary {MARKUP}", "duration": 1},
            {"id": MARKUP, "parent": "toString", "duration": 2, "demands": {"__proto__": 1}},
        ],
    )


def expect_only_text(page):
    expect(saving(page)).to_be_visible()
    assert page.locator("h1").text_content() == MARKUP
    assert [row[0] for row in activity_rows(page)] == [f"Summary {MARKUP}", MARKUP]
    assert MARKUP in page.locator(".why").first.text_content()
    row = page.locator(".gantt .activity").last
    row.scroll_into_view_if_needed()
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
    row.hover()
    assert page.locator(".tooltip strong").text_content() == MARKUP
    expect(page.locator("main img, .tooltip img, b")).to_have_count(0)


def test_names_that_look_like_markup_stay_text_on_the_page(page, served):
    upload(page, served.url, marked_up())
    page.get_by_label("Price of a unit: </script>").fill("70")
    start(page)
    expect(saving(page)).to_contain_text("Costs 70")
    expect_only_text(page)


def test_names_that_look_like_markup_stay_text_in_the_report(page, open_report):
    open_report(marked_up())
    expect_only_text(page)
    assert page.title().startswith("</script></title><!--")


@pytest.mark.parametrize("where", ["page", "report"])
def test_the_policy_allows_nothing_unsafe_and_the_browser_enforces_it(where, page, served, open_report):
    if where == "page":
        policy = page.goto(served.url).headers["content-security-policy"]
    else:
        open_report(two_lifts())
        policy = page.locator("meta[http-equiv=Content-Security-Policy]").get_attribute("content")
    assert "default-src 'none'" in policy
    assert not re.search(r"unsafe|\*|https?:", policy)
    outcome = page.evaluate("() => { try { document.body.innerHTML = '<b>' } catch (e) { return e.name } }")
    assert outcome == "TypeError"
    for _ in range(500):  # Firefox reports it a moment later.
        page.wait_for_timeout(0 if page.troubles else 10)
    assert re.search("TrustedHTML|trusted-types", page.troubles.pop())


def test_the_report_asks_for_no_other_file(page, open_report):
    skip_in_firefox(page, "is told of no request for a file")
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    open_report(two_lifts())
    expect(page.locator(".bars svg")).to_be_visible()
    assert requests == [page.url]
