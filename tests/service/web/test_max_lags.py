"""Maximum lags on the page."""

from playwright.sync_api import expect

from tests.service.planning.test_max_lags import contradiction, pouring
from tests.service.web.planner import ask_again, choose, open_job, refusal, saving


def test_one_action_closes_an_opened_link_and_another_lets_it_open(page, served):
    job = open_job(page, served, pouring())
    expect(page.locator(".opened-links")).to_contain_text("Cure starts 2 working days after Pour finishes")
    assert "Close the gap" not in served.client.get(f"/v1/jobs/{job}/result?format=html").text
    ask_again(page, "Close the gap: Cure")
    expect(saving(page)).to_contain_text("No saving")
    expect(page.locator(".opened-links")).to_have_count(0)
    expect(page.locator(".pins")).to_contain_text("Cure starts no later than Pour finishes")
    ask_again(page, "Let it open: Cure")
    expect(saving(page)).to_contain_text("Saves 10")


def test_a_link_gets_its_longest_wait_from_its_successor_s_panel(page, served):
    open_job(page, served, pouring())
    panel = choose(page, "Cure")
    panel.get_by_text("Keep it close to the work before it").click()
    panel.get_by_label("Longest wait: Pour to Cure").fill("soon")
    panel.get_by_role("button", name="Solve again").click()
    expect(panel.get_by_label("Longest wait: Pour to Cure")).to_have_attribute("aria-invalid", "true")
    panel.get_by_label("Longest wait: Pour to Cure").fill("1")
    ask_again(page, "Solve again")
    expect(page.locator(".pins")).to_contain_text("Cure starts at most 1 working day after Pour finishes")


def test_a_contradiction_opens_with_the_wait_that_removes_it(page, served):
    open_job(page, served, contradiction())
    expect(refusal(page)).to_contain_text("2 working days too tight")
    expect(refusal(page).get_by_label("Longest wait: Pour to Cure").first).to_have_value("3")
    ask_again(page, "Solve with these changes")
    expect(page.locator(".pins")).to_contain_text("at most 3 working days after")
