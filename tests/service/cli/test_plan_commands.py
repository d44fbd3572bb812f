import csv
import json
import os
import pty
import select
import signal
import subprocess
import sys
from importlib.metadata import version

import pytest
import typer
from typer.testing import CliRunner

from lowpeak.service.cli.commands import convert, curve, level, solve
from tests.service.builders import EXAMPLE, plan, task
from tests.service.planning.test_confidence import four_jobs
from tests.service.planning.test_max_lags import pouring
from tests.stack.processes import LOWPEAK

EARLY = ("--algorithm", "early-start")
#: Three jobs of 2, 3 and 4 periods between two dummies, each needing 2 of a resource of which there are 8.
PATTERSON = "5 1\n8\n0 0 3 2 3 4\n2 2 1 5\n3 2 1 5\n4 2 1 5\n0 0 0\n"


@pytest.fixture
def lowpeak(tmp_path, monkeypatch):
    """Runs a command in a folder of its own. An argument that is a project is saved there first."""
    monkeypatch.chdir(tmp_path)
    app = typer.Typer(pretty_exceptions_enable=False)
    for command in (solve, level, curve, convert):
        app.add_typer(command.app)

    def run(command, file, *flags, piped=None):
        if isinstance(file, dict):
            (tmp_path / "plan.json").write_text(json.dumps(file))
            file = "plan.json"
        return CliRunner().invoke(app, [command, str(file), *flags], input=piped, catch_exceptions=False)

    return run


def three_jobs(**more):
    return plan(*(task(name, 2, crew=1) for name in "abc"), **more)


def test_solve_prints_capacities_cost_and_saving(lowpeak):
    done = lowpeak("solve", three_jobs(deadline=4))
    assert done.exit_code == 0
    lines = [" ".join(line.split()) for line in done.stdout.splitlines()]
    assert "crew 2 3 0 10 75% 20" in lines
    assert "Cost 20" in lines
    assert (
        "Saving 10 (33.3%) against 30 with everything at its earliest start; "
        "it finishes 2 periods later than period 2" in lines
    )


def test_with_no_prices_the_cost_and_the_saving_are_counts_and_say_so(lowpeak):
    lines = printed_lines(lowpeak("solve", three_jobs(deadline=4), "--price", "crew=1"))
    assert "Needs 2 crews and machines" in lines
    assert not any(line.startswith("Cost") for line in lines)
    assert any(line.startswith("Saving 1 crew or machine (33.3%) against 3 ") for line in lines)


def test_json_stands_alone_on_standard_output_and_equals_the_file(lowpeak, tmp_path):
    done = lowpeak("solve", EXAMPLE, *EARLY, "--json", "--output", "result.json")
    assert json.loads(done.stdout) == json.loads((tmp_path / "result.json").read_text())
    assert done.stderr == "Wrote result.json\n"


def test_flags_set_prices_owned_units_and_dates(lowpeak):
    flags = ["--price", "Crew=0.1", "--owned", "crew=1", "--due", "1", "--tardiness-cost", ".25"]
    result = json.loads(lowpeak("solve", three_jobs(), *EARLY, "--json", *flags).stdout)
    assert result["cost"] == {"total": 0.45, "resources": 0.2, "tardiness": 0.25}


def test_flags_override_a_price_sheet(lowpeak, tmp_path):
    (tmp_path / "prices.csv").write_text("resource,unit_cost,owned\ncrew,7,1\n")
    project = json.loads(
        lowpeak("convert", three_jobs(), "--prices", "prices.csv", "--owned", "crew=2").stdout
    )
    assert project["resources"] == [{"id": "crew", "unit_cost": 7, "owned": 2}]


def test_a_due_factor_prices_a_benchmark_by_the_recipe(lowpeak, tmp_path):
    (tmp_path / "net.rcp").write_text(PATTERSON)
    project = json.loads(lowpeak("convert", "net.rcp", "--due-factor", "1.4").stdout)
    assert (project["due"], project["tardiness_cost"], project["resources"][0]["unit_cost"]) == (5, 2, 8)


@pytest.mark.parametrize(
    ("text", "flags", "stale"),
    [
        ("Name,Duration,Resources\nDig,3,crew\n", ["--price", "crew=5"], "costs 1"),
        ("Name,Duration,Resources\nDig,3,crew\n", ["--due", "9"], "The deadline is"),
        (PATTERSON, ["--due", "9"], "is due at"),
    ],
)
def test_a_warning_about_a_default_goes_once_a_flag_replaces_it(lowpeak, tmp_path, text, flags, stale):
    (tmp_path / "plan").write_text(text)
    assert stale in lowpeak("convert", "plan").stderr
    replaced = lowpeak("convert", "plan", *flags)
    assert replaced.exit_code == 0
    assert stale not in replaced.stderr


def test_a_search_may_start_from_an_earlier_result(lowpeak):
    lowpeak("solve", three_jobs(), "--output", "before.json")
    again = lowpeak(
        "solve", three_jobs(), *EARLY, "--price", "crew=15", "--start-from", "before.json", "--json"
    )
    assert json.loads(again.stdout)["cost"]["total"] == 15


def test_settings_reach_the_chosen_algorithm(lowpeak):
    def evaluations(generations):
        settings = ["rows=3", "columns=3", "restart=false", f"generations={generations}"]
        flags = [part for setting in settings for part in ("--setting", setting)]
        done = lowpeak("solve", three_jobs(deadline=4), "--algorithm", "mbs-maea", "--json", *flags)
        return json.loads(done.stdout)["search"]["evaluations"]

    assert evaluations(1) < evaluations(20) < 10_000


@pytest.mark.parametrize("command", ["solve", "convert"])
def test_the_extension_picks_the_format(lowpeak, tmp_path, command):
    assert lowpeak(command, three_jobs(), "--output", "schedule.CSV").exit_code == 0
    rows = list(csv.reader((tmp_path / "schedule.CSV").read_text("utf-8-sig").splitlines()))
    assert [row[0] for row in rows[1:]] == ["a", "b", "c"]


@pytest.mark.parametrize("command", ["solve", "curve"])
def test_a_report_is_one_page_that_holds_the_project(lowpeak, tmp_path, command):
    assert lowpeak(command, three_jobs(name="Quay wall"), "--report", "report.html").exit_code == 0
    page = (tmp_path / "report.html").read_text("utf-8")
    assert page.lower().startswith("<!doctype html>")
    assert "Quay wall" in page


def test_curve_prints_each_finish_and_the_cheapest(lowpeak):
    done = lowpeak("curve", three_jobs(due=4, tardiness_cost=8))
    rows = [line.split() for line in done.stdout.splitlines() if "crew" in line]
    assert [row[:4] for row in rows] == [
        ["2", "30", "0", "30"],
        ["4", "20", "0", "20"],
        ["6", "10", "16", "26"],
    ]
    assert "Cheapest: 20, finishing at period 4." in done.stdout


def test_curve_says_when_its_cheapest_point_is_past_the_deadline(lowpeak):
    done = lowpeak("curve", three_jobs(deadline=5))
    assert "past the deadline, period 5. The cheapest in time: 20, finishing at period 4." in done.stdout


def test_no_schedule_is_an_exit_code_unless_json_tells_of_it(lowpeak, tmp_path):
    done = lowpeak("solve", three_jobs(deadline=1), *EARLY, "--output", "out.csv")
    assert (done.exit_code, (tmp_path / "out.csv").exists()) == (3, False)
    assert "cannot finish before period 2" in done.stdout
    done = lowpeak("solve", three_jobs(deadline=1), *EARLY, "--json")
    assert (done.exit_code, json.loads(done.stdout)["status"]) == (0, "infeasible")


@pytest.mark.parametrize(
    ("file", "flags", "message"),
    [
        ("absent.json", [], "absent.json: No such file or directory."),
        (
            plan(task("a", -1), task("b", 1, "z")),
            [],
            "2 faults\n  Activity 'a', duration, at /activities/0/duration: Must not be negative.",
        ),
        (three_jobs(), ["--price", "crew"], "--price: Write NAME=VALUE"),
        (three_jobs(), ["--price", "crew=-1"], "--price crew: Must not be negative."),
        (three_jobs(), ["--price", "crow=1"], "Did you mean 'crew'?"),
        (three_jobs(), ["--due", "soon"], "--due: Must be a number of periods or an ISO date"),
        (three_jobs(), ["--time-limit", "nan"], "--time-limit: Must be a finite number"),
        (three_jobs(), ["--algorithm", "best"], "--algorithm: Must be one of: auto,"),
        (three_jobs(), ["--encoding", "klingon"], "--encoding: "),
        (three_jobs(), ["--setting", "rows=3"], "need --algorithm"),
        (three_jobs(), ["--output", "out.pdf"], "must end in .json or .csv"),
        (three_jobs(), ["--output", "out.xer"], "came as XER"),
        (three_jobs(), ["--output", "plan.json"], "the plan that is being read"),
        (three_jobs(), ["--output", "nowhere/out.csv"], "no folder nowhere"),
        (three_jobs(), ["--start-from", "plan.json"], "plan.json: "),
        (three_jobs(), ["--start-from", "absent.json"], "absent.json: No such file or directory."),
        (three_jobs(), ["--prices", "absent.csv"], "absent.csv: No such file or directory."),
        ("-", [], "standard input: The file is empty."),
    ],
)
def test_bad_input_is_explained_on_standard_error(lowpeak, file, flags, message):
    done = lowpeak("solve", file, "--json", *flags)
    assert (done.exit_code, done.stdout) == (2, "")
    assert message in done.stderr


def test_a_user_s_text_is_neither_markup_nor_an_escape_sequence(lowpeak):
    resources = [{"id": "crew", "name": "[/bold] :smile:", "unit_cost": 1}]
    done = lowpeak("solve", three_jobs(name="[red]Site\x1b[2J", resources=resources), *EARLY)
    assert "[red]Site\\x1b[2J" in done.stdout
    assert "[/bold] :smile:" in done.stdout


def test_a_terminal_shows_progress_and_ctrl_c_prints_the_best_so_far(tmp_path):
    hard = plan(*(task(str(i), 3 + i % 7, crew=1 + i % 5) for i in range(60)), deadline=60)
    (tmp_path / "plan.json").write_text(json.dumps(hard))
    screen, terminal = pty.openpty()
    command = ["solve", tmp_path / "plan.json", "--algorithm", "mbs-maea", "--time-limit", "600", "--json"]
    with subprocess.Popen(
        [sys.executable, "-m", "lowpeak", *command],
        stdout=subprocess.PIPE,
        stderr=terminal,
        env={**os.environ, "TERM": "xterm", "COLUMNS": "120"},
    ) as process:
        os.close(terminal)
        try:
            shown = b""
            while b"Ctrl-C keeps the best" not in shown:
                assert select.select([screen], [], [], 300)[0], shown
                shown += os.read(screen, 4096)
            process.send_signal(signal.SIGINT)
            result = json.loads(process.communicate(timeout=60)[0])
        finally:
            process.kill()
            os.close(screen)
    assert (process.returncode, result["status"], len(result["schedule"])) == (0, "feasible", 60)


def printed_lines(done):
    assert done.exit_code == 0, done.stderr
    return [" ".join(line.split()) for line in done.stdout.splitlines()]


def test_level_prints_the_soonest_finish_within_an_instances_availability(lowpeak, tmp_path):
    (tmp_path / "three.rcp").write_text(PATTERSON.replace("\n8\n", "\n4\n"))
    lines = printed_lines(lowpeak("level", "three.rcp"))
    assert {"Finish period 5", "Status optimal: no schedule within the limits ends sooner"} <= {*lines}


def test_the_saving_is_against_the_plan_and_hire_is_split(lowpeak):
    project = plan(task("a", 2, crew=1, planned_start=0), task("b", 2, crew=1, planned_start=6))
    lines = printed_lines(
        lowpeak("solve", project, "--price", "crew=0", "--period-cost", "crew=5", "--pin", "b")
    )
    assert "Hire work 20, idle 0, mobilisation 0" in lines
    assert "Saving 20 (50.0%) against 40 for your plan; it finishes at the same time" in lines


def test_the_summary_points_to_the_terms_that_would_change_the_answer(lowpeak):
    project = three_jobs(deadline=4)
    project["resources"][0]["from_file"] = {"period_cost": 2, "max": 1}
    hints = [line.split()[1] for line in printed_lines(lowpeak("solve", project)) if line.startswith("Try")]
    assert hints == ["--pay", "--limits"]
    assert (
        "soonest finish within the limits is period 6" in lowpeak("solve", project, "--limits", "file").stdout
    )


@pytest.mark.parametrize("flags", [[], ["--json"]])
def test_it_writes_its_files_and_ends_quietly_when_nobody_reads_its_output(tmp_path, flags):
    (tmp_path / "plan.csv").write_text("Name,Duration,Fee\nDig,2,3\n")
    reading, writing = os.pipe()
    os.close(reading)
    command = [
        *LOWPEAK,
        "solve",
        "plan.csv",
        "--algorithm",
        "early-start",
        "--column",
        "Fee=demand",
        "-o",
        "out.csv",
    ]
    done = subprocess.run(
        [*command, *flags], cwd=tmp_path, stdout=writing, stderr=subprocess.PIPE, text=True, check=False
    )
    os.close(writing)
    assert (done.returncode, done.stderr) == (0, "Wrote out.csv\n")
    assert "Fee[3]" in (tmp_path / "out.csv").read_text()


def test_it_says_what_had_to_change_in_a_file(lowpeak):
    resources = [{"id": "crew", "name": "Lee, Ann", "unit_cost": 1}]
    done = lowpeak(
        "solve", three_jobs(deadline=4) | {"resources": resources}, *EARLY, "--json", "-o", "out.xml"
    )
    assert done.exit_code == 0 and json.loads(done.stdout)["schedule"]
    assert "Note on out.xml: " in done.stderr and "'Lee, Ann' is now 'Lee Ann'" in done.stderr


def test_a_dash_reads_standard_input_in_any_format(lowpeak):
    project = lowpeak("convert", "-", piped="Name,Duration,Resources\nDig,3,crew[2]\n").stdout
    assert json.loads(lowpeak("solve", "-", *EARLY, "--json", piped=project).stdout)["capacities"] == {
        "crew": 2
    }


def test_a_fault_of_the_price_sheet_is_put_down_to_that_file(lowpeak, tmp_path):
    (tmp_path / "prices.csv").write_text("resource,unit_cost\ncrow,7\n")
    assert lowpeak("solve", three_jobs(), "--prices", "prices.csv").stderr.startswith(
        "Error: prices.csv: Row 2"
    )


def test_it_tells_its_version():
    done = subprocess.run([*LOWPEAK, "--version"], capture_output=True, text=True, check=True)
    assert done.stdout == f"lowpeak {version('lowpeak')}\n"


def test_the_flag_that_is_printed_beside_an_opened_link_closes_it(lowpeak):
    (line,) = (line for line in printed_lines(lowpeak("solve", pouring())) if line.startswith("Opened"))
    assert line.endswith("To keep them close: --max-lag pour,cure,FS=0")
    assert "Cost 20" in printed_lines(lowpeak("solve", pouring(), *line.split()[-2:]))


@pytest.mark.parametrize(
    ("value", "message"),
    [("pour=0", "its two ids"), ("cure,pour=0", "other way round"), ("pour,cure=soon", "--max-lag: Must be")],
)
def test_a_mistaken_maximum_lag_is_refused_with_its_cause(lowpeak, value, message):
    done = lowpeak("solve", pouring(), "--max-lag", value)
    assert done.exit_code == 2
    assert message in done.stderr


def test_the_flag_that_is_printed_where_no_crews_make_a_date_sure_makes_it_so(lowpeak):
    project, flags = (
        four_jobs(uncertainty=None, deadline=11),
        ("--uncertainty", "0.5:1.5", "--confidence", "80%"),
    )
    flags += ("--max-evaluations", "2000")
    assert "Try: --deadline 13" in lowpeak("solve", project, *flags).stdout
    lines = printed_lines(lowpeak("solve", project, *flags, "--deadline", "13"))
    assert any(
        line.startswith("Risk 8") and line.endswith("% chance of finishing by period 13.") for line in lines
    )


def test_estimates_and_risks_come_by_flag(lowpeak, tmp_path):
    risks = [{"probability": 1, "delay": {"activities": ["a"], "duration": 2}}]
    (tmp_path / "risks.json").write_text(json.dumps(risks))
    done = lowpeak("convert", three_jobs(), "--estimate", "b=1:3.5", "--risks", "risks.json")
    project = json.loads(done.stdout)
    assert (project["risks"], project["activities"][1]["estimate"]) == (risks, {"min": 1, "max": 3.5})


@pytest.mark.parametrize(
    ("flag", "value", "message"),
    [
        ("--uncertainty", "20%", "such as 0.8:1.5, or typical"),
        ("--uncertainty", "1.5:0.8", "--uncertainty min: Must be at most 1"),
        ("--confidence", "80", "0.8 for 80%"),
        ("--confidence", "0.8", "Nothing in the project is uncertain"),
        ("--estimate", "a=3:4", "its duration, which is 2 periods"),
        ("--estimate", "z=1:4", "no activity 'z'"),
        ("--risks", "none.json", "none.json: No such file"),
    ],
)
def test_a_mistaken_uncertainty_is_refused_with_its_cause(lowpeak, flag, value, message):
    done = lowpeak("solve", three_jobs(), flag, value)
    assert (done.exit_code, message in done.stderr) == (2, True), done.stderr


def test_an_update_takes_progress_a_freeze_and_new_work(lowpeak, tmp_path):
    (tmp_path / "last.json").write_text(json.dumps({"a": 0, "b": 2, "c": 4}))
    (tmp_path / "now.json").write_text(
        json.dumps({"date": 1, "activities": {"a": {"start": 0, "remaining": 2}}})
    )
    update = ("--start-from", "last.json", "--progress", "now.json", "--freeze", "1")
    done = lowpeak("solve", three_jobs(), *update, "--duration", "c=3", "--demand", "b,crew=0")
    assert "Since" in done.stdout and "1 activity has moved" in " ".join(done.stdout.split())
    (tmp_path / "now.json").write_text(json.dumps({"date": 1, "activities": {"a": {"start": 2}}}))
    for flags, words in (
        (update, "now.json"),
        (("--demand", "b=1"), "--demand"),
        (("--duration", "b=soon"), "--duration b"),
        (("--freeze", "3"), "Start from an earlier result"),
    ):
        refused = lowpeak("solve", three_jobs(), *flags)
        assert refused.exit_code == 2 and words in " ".join(refused.stderr.split())
