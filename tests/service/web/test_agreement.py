"""The command, the page, the report and the workbook show the figures of the result, and no others."""

import io
import json
import re

import openpyxl
import pytest
from playwright.sync_api import expect

from tests.service.web.planner import saving, table_of
from tests.stack.processes import lowpeak

PLAN = """Id,Name,Duration,Start,Predecessors,Resources
1,North lift,2,2027-03-01,,"Crane,Riggers[3]"
2,Cure,3,2027-03-03,1,
3,South lift,2,2027-03-01,,"Crane,Riggers[2]"
4,Top out,1,2027-03-08,2,Crane
"""
PAYING = {
    "project": "Resource,Price\nCrane,7000.25\nRiggers,300\nDue,2027-03-05\nLate cost,40\n",
    "stay": "Resource,Price,A day on site,Each arrival\nCrane,0,510,95\nRiggers,0,120,\n",
    "partly": "Resource,Price\nCrane,7000\n",
    "unpriced": "Resource,Owned\nRiggers,1\n",
}
#: With one crane and three riggers. Hired, the crane arrives twice for 5 days, and the riggers work 10.
LEAST = {"project": (7940.25, 0), "stay": (3940, 0), "partly": (7000, 3), "unpriced": (None, 3)}
NAMES = ("Crane", "Riggers")


def text_of(amount):
    return f"{amount:,.2f}".removesuffix(".00")


def expect_on_page(page, result, kind):
    before, tally = result["comparison"], result["tally"]
    expect(saving(page).get_by_role("heading")).to_contain_text(before["headline"])
    for text in (before["message"], result["proof"]["message"], *(r["message"] for r in result["remarks"])):
        expect(saving(page)).to_contain_text(text)
    rows = table_of(page, "Capacities")
    for resource in before["resources"]:
        name, row = resource["id"], rows[resource["id"]]
        assert (row["Your plan"], row["Now"]) == (
            f"{before['capacities'][name]}",
            f"{result['capacities'][name]}",
        )
        if tally["resources"] is None or kind == "level":
            assert "Cost" not in row
        elif name in result["unpriced"]:
            assert not re.search(r"\d", row["Cost"] + row["Saving"])
        else:
            assert row["Cost"] == text_of(result["usage"][name]["cost"])
            assert not resource["saving"] or row["Saving"] == text_of(resource["saving"])


def expect_in_workbook(data, result):
    book, before, tally = openpyxl.load_workbook(io.BytesIO(data)), result["comparison"], result["tally"]
    head, *rows = book["Capacities"].values
    assert {row[0]: row[head.index("cost")] for row in rows} == {n: result["usage"][n]["cost"] for n in NAMES}
    overview = {row[0]: row[1:] for row in book["Overview"].values}
    words = " ".join(filter(None, overview))
    assert all(text in words for text in (before["headline"], before["message"], result["proof"]["message"]))
    if tally["money"] is None:
        assert "Cost" not in overview
    else:
        assert overview["Cost"][:3] == (before["tally"]["money"], tally["money"], -before["saved"]["money"])
    for name in NAMES:
        cost = None if name in result["unpriced"] else result["usage"][name]["cost"]
        assert overview[name][:2] == (before["capacities"][name], result["capacities"][name])
        assert overview[name][3] == cost


def expect_in_command(printed, result, kind):
    words, before, tally = " ".join(printed.split()), result["comparison"], result["tally"]
    if kind == "curve":
        assert f"Cheapest: {text_of(tally['units'] if tally['money'] is None else tally['money'])}" in words
        return
    assert result["proof"]["message"] in words and f"it finishes {before['shift']}" in words
    if tally["money"] is None:
        assert f"Needs {tally['units']} crews" in words and "Cost" not in words
    else:
        assert f"Cost {text_of(tally['money'])}" in words
        assert f"Saving {text_of(before['saved']['money'])} " in words or before["saved"]["money"] <= 0


@pytest.mark.parametrize("paying", PAYING)
@pytest.mark.parametrize("kind", ["solve", "level", "curve"])
def test_all_four_agree(kind, paying, page, served, tmp_path):
    files = {"file": ("plan.csv", PLAN), "prices": ("prices.csv", PAYING[paying])}
    for name, content in files.values():
        (tmp_path / name).write_text(content)
    limits = {"Crane": 1, "Riggers": 3} if kind == "level" else {}
    members = {"options": {"max_evaluations": 3000, "threads": 1}, "adjustments": {"max": limits}}
    data = {"kind": kind} | {name: json.dumps(member) for name, member in members.items()}
    job = served.client.await_job(served.client.post("/v1/jobs", files=files, data=data).json()["id"])
    answer = served.client.result(job["id"])
    results = answer.get("points", [answer])
    result = min(results, key=lambda each: each["cost"]["total"])
    point = {"point": results.index(result)} if kind == "curve" else {}

    assert sum(usage["cost"] for usage in result["usage"].values()) == result["cost"]["resources"]
    assert result["comparison"]["saving"] == result["planned"]["cost"]["total"] - result["cost"]["total"]
    assert job["tally"] == result["tally"]
    if kind == "solve":
        assert (result["tally"]["money"], result["tally"]["units"]) == LEAST[paying]

    page.goto(f"{served.url}/#/jobs/{job['id']}" + "".join(f"/points/{index}" for index in point.values()))
    expect_on_page(page, result, kind)
    path = f"/v1/jobs/{job['id']}/result"
    (report := tmp_path / "report.html").write_bytes(served.client.get(f"{path}/html", params=point).content)
    page.goto(report.as_uri())
    expect_on_page(page, result, kind)
    expect_in_workbook(served.client.get(f"{path}/xlsx", params=point).content, result)
    flags = ["--prices", tmp_path / "prices.csv", "--max-evaluations", 3000, "--threads", 1]
    flags += [f"--max={name}={most}" for name, most in limits.items()]
    expect_in_command(lowpeak(kind, tmp_path / "plan.csv", *flags).stdout, result, kind)
