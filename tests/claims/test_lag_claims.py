"""Claims about projects with maximum lags, `infeasible` above all, held against models that are not ours."""

import csv

import pytest

from lowpeak.service.intake import File, accept
from lowpeak.service.planning.adjustments import Adjustments, for_levelling
from lowpeak.service.planning.solving import solve_project
from lowpeak.service.validation.loading import load_options
from tests.claims import calendar_judge, judge
from tests.claims.projects import (
    crowded_project,
    limited_project,
    uneven_project,
    with_hire,
    with_max_lags,
    with_modes,
    with_phases,
)
from tests.claims.test_claims import solved
from tests.claims.test_mode_claims import small, verdicts, with_fixed_starts


@pytest.mark.parametrize(("make", "its_judge"), [(small, judge), (uneven_project, calendar_judge)])
def test_the_judges_refuse_a_schedule_that_breaks_a_maximum_lag(make, its_judge):
    def is_refused(seed):
        schedule = solved(make(seed), max_evaluations=1000)["schedule"]
        return bool(schedule) and its_judge.price(with_max_lags(make(seed), seed, 1), schedule) is None

    assert any(map(is_refused, range(5)))


@pytest.mark.parametrize(
    "make",
    [
        small,
        lambda seed: with_phases(small(seed), seed),
        lambda seed: with_modes(small(seed), seed),
        lambda seed: with_fixed_starts(small(seed), seed),
    ],
    ids=["plain", "summaries", "modes", "fixed starts"],
)
def test_claims_hold_on_small_projects(make):
    counted = verdicts(lambda seed: with_max_lags(make(seed), seed, 0.3), range(14), judge)
    assert counted["optimal", "confirmed"] >= 2
    assert counted["infeasible", "confirmed"] >= 1


@pytest.mark.sweep
def test_claims_hold_at_15_to_40_activities():
    counted = verdicts(lambda seed: with_max_lags(limited_project(seed), seed, 0.2), range(10, 20), judge)
    assert counted["optimal", "confirmed"] >= 3


def test_claims_hold_where_the_limits_may_leave_the_lags_no_schedule():
    def crowded(seed):
        return with_max_lags(crowded_project(seed, 15 + seed, priced=False), seed, 0.3)

    counted = verdicts(crowded, range(12), judge)
    assert counted["optimal", "confirmed"] >= 2
    assert counted["infeasible", "confirmed"] >= 2


@pytest.mark.sweep
@pytest.mark.parametrize("kind", [{}, {"in_hours": True}, {"calendars": False}])
def test_claims_hold_with_calendars_parts_availability_and_modes(kind):
    def make(seed):
        project = with_max_lags(uneven_project(seed, **kind), seed, 0.6)
        return with_modes(project, seed) if seed % 3 == 0 else project

    assert verdicts(make, range(8), calendar_judge)["optimal", "confirmed"] >= 2


@pytest.mark.sweep
def test_hire_is_priced_and_bounded_truly():
    counted = verdicts(
        lambda seed: with_max_lags(with_hire(uneven_project(seed), seed), seed), range(50, 58), calendar_judge
    )
    assert counted.total() - counted["infeasible", "confirmed"] >= 4


@pytest.mark.sweep
@pytest.mark.parametrize("algorithm", ["mbs-maea", "ga", "cp-sat", "early-start"])
def test_every_algorithm_keeps_the_lags(algorithm):
    plain = verdicts(lambda s: with_max_lags(small(s), s), range(20, 24), judge, algorithm=algorithm)
    uneven = verdicts(
        lambda s: with_max_lags(uneven_project(s), s), range(4), calendar_judge, algorithm=algorithm
    )
    assert (plain + uneven).total() - (plain + uneven)["infeasible", "confirmed"] >= 4


def test_published_instances_have_the_soonest_finish_or_none_as_published(public_data):
    folder, statuses = public_data / "records", set()
    rows = csv.DictReader((folder / "max_lags.csv").read_text().splitlines())
    rows = [row for row in rows if row["file"].startswith("lags30") and (folder / row["file"]).exists()]
    options = load_options({"threads": 2, "time_limit": 60, "max_evaluations": 20_000})
    for row in rows[::5]:
        source = File("instance.sch", (folder / row["file"]).read_bytes())
        project = accept(source, adjustments=for_levelling(Adjustments())).project
        result = solve_project(project, options, kind="level")
        statuses.add(result["status"])
        assert (result["status"] == "infeasible") == (row["best_known"] == "infeasible"), row
        if result["schedule"]:
            assert int(row["lower_bound"]) <= result["makespan"], row
            assert result["makespan_bound"] <= int(row["best_known"]), row
    assert statuses >= {"optimal", "infeasible"}
