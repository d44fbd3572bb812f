"""What can be done with an answer."""

import json
import pickle
import shutil
import sys
from datetime import datetime

import pandas as pd
import pytest
from matplotlib import pyplot

import lowpeak
from lowpeak.library.records import Search
from tests.library.plans import EARLY, XER, faults, three_jobs
from tests.service.builders import EXAMPLE
from tests.stack.processes import lowpeak as command

#: The dig waits for the pour's crew. The pour has it for its last day only, and a weekend lies between.
SITE = {
    "name": "<Quay> $1 or $2",
    "calendar": {"start": "2027-03-04"},
    "deadline": 9,
    "resources": [{"id": "crew", "name": r"Gang $\x$", "unit_cost": 0.5}, {"id": "spare", "unit_cost": 1}],
    "activities": [
        {"id": "pour", "name": r"Pour $\x$", "duration": 2, "demands": {"crew": {"units": 1.5, "offset": 1}}},
        {"id": "dig", "duration": 2, "demands": {"crew": 1}, "not_before": 3},
        {"id": "done", "duration": 0, "predecessors": ["dig"]},
    ],
}


@pytest.fixture(autouse=True)
def _no_windows():
    pyplot.switch_backend("agg")
    yield
    pyplot.close("all")


def test_a_result_is_the_json_that_the_command_prints(tmp_path):
    result = lowpeak.solve(EXAMPLE, prices={"crane": 0.1}, **EARLY)
    printed = command("solve", EXAMPLE, "--price", "crane=0.1", "--algorithm", "early-start", "--json").stdout
    assert json.loads(json.dumps(result.to_dict())) | {"search": 0} == json.loads(printed) | {"search": 0}
    result.write(tmp_path / "result.json")
    assert json.loads((tmp_path / "result.json").read_text()) == result.to_dict()


def test_fields_are_attributes_and_a_misspelt_one_is_no_none():
    result = lowpeak.solve(SITE, **EARLY)
    assert (result.schedule[1].start_date, result.usage["crew"].peak, result.planned) == (
        "2027-03-09",
        1.5,
        None,
    )
    with pytest.raises(AttributeError, match="Did you mean 'total'"):
        result.cost.totl  # noqa: B018
    assert pickle.loads(pickle.dumps(result)).load_rows() == result.load_rows()


def test_a_field_that_is_not_declared_is_carried():
    document = {"seed": 1, "novelties": [{"name": "annealing"}]}
    assert (Search(document).novelties[0].name, Search(document).to_dict()) == ("annealing", document)


def test_a_plan_is_written_back_into_its_file_but_never_over_it(tmp_path):
    source = shutil.copy(XER, tmp_path / "site.xer")
    project = lowpeak.read(source)
    result = lowpeak.solve(lowpeak.check(project, pay="stay").project, **EARLY)
    result.write(tmp_path / "levelled.xer")
    assert lowpeak.check(tmp_path / "levelled.xer").planned.makespan == result.makespan
    assert "being read" in faults(result.write, source)[""]
    project.add_activity("more", duration=1)
    assert "came as XER" in faults(lowpeak.solve(project, **EARLY).write, tmp_path / "more.xer")[""]


def test_write_refuses_what_it_cannot_do_as_asked(tmp_path):
    result = lowpeak.solve(three_jobs(), **EARLY)
    assert "must end in" in faults(result.write, tmp_path / "a.pdf")[""]
    assert "/prices" in faults(result.write, tmp_path / "a.xlsx", prices=False)
    assert "/order" in faults(result.write, tmp_path / "a.xml", order="link")
    assert (
        "no schedule" in faults(lowpeak.solve(three_jobs(deadline=1), **EARLY).write, tmp_path / "a.csv")[""]
    )
    assert not list(tmp_path.iterdir())


def test_rows_have_names_dates_and_the_whole_load():
    result = lowpeak.solve(SITE, **EARLY)
    schedule, load = pd.DataFrame(result.schedule_rows()), pd.DataFrame(result.load_rows())
    assert list(schedule.name) == [r"Pour $\x$", "dig", "done"]
    assert list(schedule.start_date.dt.day) == [4, 9, 10]
    assert load[["resource", "start", "finish", "units"]].to_numpy().tolist() == [
        ["crew", 0, 1, 0],
        ["crew", 1, 2, 1.5],
        ["crew", 2, 3, 0],
        ["crew", 3, 5, 1],
        ["spare", 0, 5, 0],
    ]
    assert (load.name[3], load.start_date[3]) == (r"Gang $\x$", datetime(2027, 3, 9))
    assert [(row["capacity"], row["unit_cost"]) for row in result.resource_rows()] == [(2, 0.5), (0, 1)]


def test_a_row_names_what_an_activity_waits_for():
    rows = lowpeak.solve(three_jobs()).schedule_rows()
    assert sorted((row["delay"], row["held_by"]) for row in rows) == [(0, ""), (0, ""), (2, "Crew")]


def test_a_curve_has_rows_a_cheapest_point_and_a_chart(tmp_path):
    curve = lowpeak.curve(three_jobs(due=4, tardiness_cost=8))
    assert [(row["total_cost"], row["Crew"]) for row in curve.rows()] == [(30, 3), (20, 2), (26, 1)]
    assert curve.cheapest is curve.points[1] is curve[1]
    assert curve.plot().lines[0].get_xydata().tolist() == [[2, 30], [4, 20], [6, 10]]
    assert "<td>26</td>" in curve._repr_html_()
    curve.cheapest.write(tmp_path / "point.html")
    assert '"is_point":true' in (tmp_path / "point.html").read_text()


def test_charts_show_the_schedule_and_take_no_name_for_a_formula():
    result = lowpeak.solve(SITE, **EARLY)
    (usage,), gantt = result.plot_usage(), result.plot_gantt()
    assert list(usage.patches[0].get_data().values) == [0, 1.5, 0, 1]
    assert [label.get_text() for label in gantt.get_yticklabels()] == [r"Pour $\x$", "dig", "done"]
    for axes in (usage, gantt):
        axes.figure.canvas.draw()
        assert "2027-03-09" in [label.get_text() for label in axes.get_xticklabels()]
    assert "Did you mean 'dig'" in faults(result.plot_gantt, ["digs"])["/activities"]
    assert "infeasible" in faults(lowpeak.solve(SITE, deadline=1, **EARLY).plot_usage)[""]


def test_without_matplotlib_a_plot_says_how_to_get_it(monkeypatch):
    monkeypatch.delitem(sys.modules, "lowpeak.library.plots", raising=False)
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(ImportError, match=r'pip install "\.\[plot\]"'):
        lowpeak.solve(SITE, **EARLY).plot_gantt()


def test_a_notebook_shows_names_as_text():
    shown = lowpeak.solve(SITE, **EARLY)._repr_html_()
    assert "&lt;Quay&gt;" in shown and "<td>10 Mar 2027</td>" in shown


def test_risk_is_a_record_a_column_and_a_chart():
    result = lowpeak.solve(SITE, uncertainty={"min": 1, "max": 3}, **EARLY)
    assert result.risk.finish.p80 > result.makespan and result.comparison.risk.on_time == result.risk.on_time
    assert [row["critical"] for row in result.schedule_rows()][1] == 1
    assert result.risk.headline[1:] in repr(result)
    assert result.plot_risk().lines[1].get_ydata()[-1] >= 0.99
    pyplot.close("all")
    assert lowpeak.check(SITE, result, uncertainty={"min": 1, "max": 3}).risk.finish == result.risk.finish
    with pytest.raises(lowpeak.InvalidInput, match="Nothing in the project is uncertain"):
        lowpeak.solve(SITE, **EARLY).plot_risk()
