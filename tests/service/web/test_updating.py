"""A newer export, started from an earlier job."""

from playwright.sync_api import expect

from tests.service.web.planner import as_file, job_shown, open_job, press, project_of, start, two_lifts


def test_a_newer_export_stays_near_the_earlier_job_and_takes_its_prices(page, served):
    older = two_lifts(deadline="2027-03-12")
    earlier = open_job(page, served, older, start_from={"starts": {"south": 0, "north": 2}})
    newer = two_lifts(deadline="2027-03-12", calendar={"start": "2027-02-22"})
    newer["resources"][0]["unit_cost"] = 1
    newer["activities"][0] |= {"not_before": "2027-03-01"}
    newer["activities"][1] |= {"duration": 3, "start": "2027-03-01"}
    page.get_by_label("Newer export").set_input_files(as_file(newer, "april.json"))
    page.get_by_label("Keep the work promised before").fill("2027-03-08")
    press(page, "Use its prices, limits and dates")
    expect(page.get_by_label("Price of a unit: Crane")).to_have_value("1000")
    start(page)
    job = job_shown(page)
    since = page.get_by_role("region", name="Since the earlier schedule")
    expect(since).to_contain_text("North lift starts 1 working day later.")
    expect(since).to_contain_text("The finish is 1 working day later.")
    expect(page.locator(".heading")).to_contain_text("frozen before 8 Mar 2027")
    assert (served.client.job(job)["parent"], project_of(served, job)["freeze"]) == (earlier, "2027-03-08")


def test_a_job_with_progress_and_new_work_says_so(page, served):
    progress = {"date": "2027-03-02", "activities": {"north": {"start": "2027-03-01"}}}
    adjustments = {"progress": progress, "activities": {"south": {"duration": 1, "demands": {"crane": 2}}}}
    open_job(page, served, two_lifts(), name="Tuesday", adjustments=adjustments)
    expect(page.locator(".heading")).to_contain_text("Tuesday")
    expect(page.locator(".heading")).to_contain_text("progress to 2 Mar 2027; South lift lasts 1 day")
