"""How sure a date is, on the page and in the report."""

from playwright.sync_api import expect

from tests.service.planning.test_confidence import four_jobs
from tests.service.web.planner import (
    SOLVE,
    ask_again,
    job_shown,
    open_job,
    press,
    project_of,
    refusal,
    saving,
    start,
    table_of,
    upload,
)

DATED = {"calendar": {"start": "2027-03-01"}}


def risk(page):
    return page.get_by_role("region", name="How sure is the date?")


def test_one_action_asks_how_sure_the_date_is_and_another_makes_it_sure(page, served):
    open_job(page, served, four_jobs(uncertainty=None, **DATED))
    expect(risk(page)).to_have_count(0)
    job = ask_again(page, "How sure is this date?")
    found = served.client.get(f"/v1/jobs/{job}/result").json()["risk"]
    expect(saving(page)).to_contain_text(f"Over 99% → {found['on_time']:.0%}")
    for sentence in (found["headline"], *(remark["message"] for remark in found["remarks"])):
        expect(risk(page)).to_contain_text(sentence)
    expect(risk(page).locator("svg .cost, svg .before-line")).to_have_count(2)
    job = ask_again(page, "Make the date 80% sure")
    expect(page.locator(".changes")).to_have_text("What if: 80% sure")
    assert served.client.get(f"/v1/jobs/{job}/result").json()["risk"]["on_time"] >= 0.8
    expect(page.get_by_role("button", name="Make the date 80% sure")).to_have_count(0)


def test_a_date_that_no_crews_make_sure_opens_with_the_soonest_that_is(page, served):
    open_job(page, served, four_jobs(deadline="2027-03-15", confidence=0.8, **DATED))
    expect(refusal(page)).to_contain_text("No crews can make 15 Mar 2027 80% sure")
    expect(refusal(page).get_by_label("Deadline").first).to_have_value("2027-03-17")
    ask_again(page, "Solve with these changes")
    expect(risk(page)).to_contain_text("chance of finishing by 17 Mar 2027")


def test_the_form_asks_what_varies_before_it_makes_a_date_sure(page, served):
    upload(page, served.url, four_jobs(uncertainty=None))
    page.get_by_label("The finish must be").select_option(label="90% sure")
    press(page, SOLVE)
    expect(page.get_by_role("combobox", name="Durations")).to_have_attribute("aria-invalid", "true")
    page.get_by_role("combobox", name="Durations").select_option(label="May vary as in finished projects")
    project = project_of(served, start(page))
    assert (project["uncertainty"], float(project["confidence"])) == ("typical", 0.9)
    job_shown(page)
    press(page, "Change prices or dates")
    expect(page.get_by_label("The finish must be")).to_have_value("0.9")


def test_a_curve_gives_each_point_its_sure_date(page, served):
    job = open_job(page, served, four_jobs(), kind="curve")
    points = served.client.get(f"/v1/jobs/{job}/result").json()["points"]
    page.get_by_text("As a table").click()
    shown = [row["80% sure by"] for row in table_of(page, "Finish dates and costs").values()]
    assert shown == [f"period {point['risk']['finish']['p80']}" for point in points]


def test_a_report_without_prices_has_the_chance_and_none_of_the_money(page, served, tmp_path):
    crew = {"id": "crew", "unit_cost": 7321, "period_cost": 977}
    job = open_job(page, served, four_jobs(resources=[crew], due=15, tardiness_cost=4567))
    found = served.client.get(f"/v1/jobs/{job}/result").json()["risk"]
    text = served.client.get(f"/v1/jobs/{job}/result?format=html&prices=false").text
    data = text.partition('id="data">')[2].partition("</script>")[0]
    amounts = [found["cost"]["p90"], found["as_dated"]["cost"]["p90"], 7321, 977]
    assert not [n for n in amounts if f":{n}" in data or f" {n:,}" in data]
    (tmp_path / "report.html").write_text(text, encoding="utf-8")
    page.goto((tmp_path / "report.html").as_uri())
    expect(risk(page)).to_contain_text(found["headline"])
    expect(risk(page).get_by_role("button")).to_have_count(0)
