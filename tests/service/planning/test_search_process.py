import pytest

from service.planning import search_process
from service.planning.search_process import SearchProcess
from service.planning.solving import solve_project
from service.validation.loading import load_options, load_project
from solver.warming import warm_up
from tests.stack.client import network


def without_seconds(result):
    return [point | {"search": point["search"] | {"seconds": 0}} for point in result.get("points", [result])]


@pytest.mark.parametrize(("kind", "can_fork"), [("solve", True), ("curve", True), ("solve", False)])
def test_a_search_gives_the_same_result_in_a_process_of_its_own(monkeypatch, kind, can_fork):
    monkeypatch.setattr(search_process, "_CAN_FORK", can_fork)
    project, options = load_project(network(40)), load_options({"max_evaluations": 5000, "time_limit": 600})
    expected, reports = solve_project(project, options, kind=kind), []
    with SearchProcess("auto") as process:
        result = solve_project(project, options, kind=kind, on_progress=reports.append, process=process)
    assert without_seconds(result) == without_seconds(expected)
    assert reports[0].cost > reports[-1].cost


def test_a_search_that_heeds_a_stop_is_not_ended_from_outside(monkeypatch):
    monkeypatch.setattr(search_process, "STOPPING_SECONDS", 60)
    reports = []
    warm_up(["auto"])
    with SearchProcess("auto") as process:
        result = solve_project(
            load_project(network()),
            load_options({"time_limit": 86_400}),
            on_progress=reports.append,
            should_stop=lambda: len(reports) > 5,
            process=process,
        )
    assert (result["status"], result["warnings"]) == ("feasible", [])
