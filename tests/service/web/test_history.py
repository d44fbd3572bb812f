"""Earlier jobs, their addresses, and keys."""

import json

from playwright.sync_api import expect

from tests.service.web.planner import download, go_back, press, saving, start, two_lifts, upload
from tests.stack.client import Client
from tests.stack.deployments import Served
from tests.stack.processes import lowpeak


def test_an_earlier_job_is_found_opened_and_deleted_and_its_address_then_says_so(page, served):
    job = served.client.submit(two_lifts(name="Quay wall"))
    served.client.await_job(job)
    page.goto(served.url)
    page.get_by_role("link", name="Earlier jobs").click()
    page.get_by_role("link", name="Quay wall").click()
    expect(saving(page)).to_contain_text("Costs 2,000")
    address = page.url

    go_back(page)
    page.once("dialog", lambda dialog: dialog.accept())
    press(page, "Delete Quay wall")
    expect(page.get_by_role("link", name="Quay wall")).to_have_count(0)
    assert served.client.get(f"/v1/jobs/{job}").status_code == 404
    page.goto(address)
    expect(page.get_by_role("alert")).to_contain_text("may have been deleted")


def test_a_levelled_job_claims_the_soonest_finish_and_not_the_least_cost(page, served):
    served.client.await_job(served.client.submit(two_lifts(name="Jetty"), kind="level"))
    page.goto(served.url)
    page.get_by_role("link", name="Earlier jobs").click()
    expect(page.get_by_role("row").filter(has_text="Jetty")).to_contain_text("Proved soonest")
    page.get_by_role("link", name="Jetty").click()
    expect(saving(page)).to_contain_text("Proved: no schedule within the limits ends sooner.")


def test_a_key_is_asked_for_when_needed_and_goes_with_every_call_and_download(page, tmp_path):
    with Served(tmp_path / "data", "--workers", 1) as service:
        key = lowpeak("keys", "create", "planner", "--data-dir", service.folder).stdout.strip()
        upload(page, service.url, two_lifts())
        page.get_by_label("API key").fill("wrong")
        press(page, "Continue")
        expect(page.get_by_role("dialog")).to_contain_text("unknown or revoked")
        page.get_by_label("API key").fill(key)
        press(page, "Continue")
        start(page)
        expect(saving(page)).to_contain_text("Saves 1,000")
        page.reload()
        assert json.loads(download(page, "JSON").path().read_text())["cost"]["total"] == 1000
        assert key not in page.url
        assert page.evaluate("localStorage.length") == 0


def test_a_forgotten_key_goes_from_every_tab_and_a_revoked_one_is_said_to_be(page, tmp_path):
    def sign_in(tab):
        tab.get_by_label("API key").fill(key)
        press(tab, "Continue")
        expect(tab.get_by_text("There are none yet")).to_be_visible()

    with Served(tmp_path / "data", "--workers", 1) as service:
        key = lowpeak("keys", "create", "planner", "--data-dir", service.folder).stdout.strip()
        other = page.context.new_page()
        for tab in (other, page):
            tab.goto(f"{service.url}/#/jobs")
            sign_in(tab)
        press(page, "Forget key")
        press(page, "Cancel")
        expect(page.get_by_role("alert")).to_contain_text("needs a key")
        expect(other.get_by_label("API key")).to_be_visible()

        sign_in(other)
        job = Client(service.url, key).submit(two_lifts())
        lowpeak("keys", "revoke", "planner", "--data-dir", service.folder)
        # That view makes two requests at once.
        other.goto(f"{service.url}/#/jobs/{job}")
        expect(other.get_by_role("dialog")).to_contain_text("unknown or revoked")


def test_a_stale_key_is_dropped_where_none_is_needed(page, served):
    page.goto(served.url)
    page.evaluate("localStorage.setItem('lowpeak-key', 'stale')")
    upload(page, served.url, two_lifts())
    expect(page.get_by_label("Price of a unit: Crane")).to_be_visible()
    assert page.evaluate("localStorage.length") == 0
