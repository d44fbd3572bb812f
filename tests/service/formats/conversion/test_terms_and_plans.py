"""What a file says of its rates, its units and its own dates, and how few constraints go back into it."""

from decimal import Decimal

import pytest

from lowpeak.service.formats.sheets.price_sheet import read_price_sheet
from lowpeak.service.formats.writing import write_result
from lowpeak.service.intake import File, InvalidPart, accept
from lowpeak.service.planning.adjustments import AdjustmentsSchema, for_levelling
from lowpeak.service.planning.solving import solve_project
from lowpeak.service.project import exact_json
from lowpeak.service.validation.loading import load_options
from tests.service.formats.files import (
    codes,
    column,
    early,
    ms_link,
    ms_task,
    mspdi,
    p6_link,
    p6_task,
    tag,
    unmarked,
)
from tests.service.formats.uneven_plans import ms_dates, ms_work, p6_plan, p6_work


def ms_site():
    """Tasks 1 and 2 both take the one crane on Monday and Tuesday, and 3 follows 2."""
    tasks = [ms_task(1, 2, **ms_dates(1, 2)), ms_task(2, 2, **ms_dates(1, 2))]
    tasks += [ms_task(3, 1, ms_link(2), **ms_dates(3, 3)), ms_task(4, 10, **ms_dates(1, 12))]
    crane = tag("Resource", UID=1, ID=1, Name="Crew", Type=1, MaxUnits=1, StandardRate=10, CostPerUse=5000)
    return mspdi(*tasks, resources=[crane], assignments=[ms_work(1, 1, 16), ms_work(2, 1, 16)]).encode()


def p6_site():
    def dated(code, days, first, last):
        dates = {
            "early_start_date": f"2027-03-{first:02} 08:00",
            "early_end_date": f"2027-03-{last:02} 17:00",
        }
        return p6_task(code, 8 * days, **dates)

    tasks = [dated("1", 2, 1, 2), dated("2", 2, 1, 2), dated("3", 1, 3, 3), dated("4", 10, 1, 12)]
    rate = {
        "rsrc_rate_id": 1,
        "rsrc_id": 1,
        "max_qty_per_hr": 1,
        "cost_per_qty": 10,
        "start_date": "2020-01-01 00:00",
    }
    return p6_plan(tasks, [p6_link("2", "3")], [p6_work("1", 16), p6_work("2", 16)], RSRCRATE=[rate]).encode()


def accepted(data, **terms):
    return accept(File("", data), adjustments=AdjustmentsSchema().load(terms))


def answer(given, kind="solve", **options):
    options = load_options({"max_evaluations": 2000, "threads": 1, **options})
    return solve_project(given.project, options, kind=kind, warnings=given.warnings)


SITES = pytest.mark.parametrize("data", [ms_site(), p6_site()], ids=["mspdi", "xer"])


@pytest.mark.parametrize(("data", "fare"), [(ms_site(), 50), (p6_site(), None)], ids=["mspdi", "xer"])
def test_pay_by_the_stay_takes_the_rates_and_costs_per_use_and_can_be_undone(data, fare):
    (released,), (hired,) = (accepted(data, **terms).project.resources for terms in ({}, {"pay": "stay"}))
    assert (released.unit_cost, released.period_cost) == (800, None)
    assert (hired.unit_cost, hired.period_cost, hired.mobilisation_cost) == (0, 80, fare)
    stored = exact_json.dumps(accepted(data, pay="stay").document).encode()
    assert accepted(stored, pay="project").project.resources == (released,)
    assert "rates-as-prices" not in codes(answer(accepted(data, pay="stay")))


def test_a_period_cost_from_a_flag_or_a_sheet_takes_the_place_of_the_rate():
    sheet = b"Resource,Period cost,Mobilisation\nCrew,70,5\n"
    assert read_price_sheet(sheet).period_costs == {"Crew": 70}
    by_flag = accepted(ms_site(), period_costs={"crew": 70}, mobilisation_costs={"crew": 5})
    for given in (by_flag, accept(File("", ms_site()), sheet)):
        (crew,) = given.project.resources
        assert (crew.unit_cost, crew.period_cost, crew.mobilisation_cost) == (0, 70, 5)


@SITES
def test_the_files_units_are_a_warning_until_they_are_asked_for(data):
    assert "above-file-units" in codes(answer(accepted(data), algorithm="early-start"))
    assert "above-file-units" not in codes(answer(accepted(data)))
    assert [accepted(data, **terms).project.resources[0].max for terms in ({}, {"limits": "file"})] == [
        None,
        1,
    ]
    levelled = answer(accept(File("", data), adjustments=for_levelling(None)), "level")
    assert (list(levelled["capacities"].values()), levelled["makespan_bound"]) == ([1], 10)


def test_terms_that_the_file_does_not_have_are_not_passed_over_in_silence():
    sheet = b"ID,Duration,Resources\na,2,Crew\n"
    assert {"no-rates", "no-limit"} <= codes(answer(accepted(sheet, pay="stay", limits="file")))


@SITES
def test_the_plan_is_priced_and_our_own_answer_saves_nothing_more(data):
    given = accepted(data)
    first = answer(given)
    assert (first["planned"]["valid"], first["planned"]["cost"]["total"], first["cost"]["total"]) == (
        True,
        1600,
        800,
    )
    assert [
        name for name, start in column(first, "start").items() if start != column(early(data), "start")[name]
    ] == ["1"]
    second = answer(accepted(write_result(given.format, given.project, first, data).data))
    assert second["planned"]["cost"] == second["cost"] == first["cost"]
    assert column(second, "start_date") == column(first, "start_date")


@SITES
@pytest.mark.parametrize(("order", "constraints", "links"), [("constraints", 1, 1), ("links", 0, 2)])
def test_only_work_that_would_start_elsewhere_is_held(data, order, constraints, links):
    given = accepted(data, pins=["1"])
    result = answer(given)
    assert column(result, "start") == {"1": 0, "2": 2, "3": 4, "4": 0}
    written = unmarked(write_result(given.format, given.project, result, data, order=order).data)
    again = accepted(written).project.activities
    assert sum(bool(activity.not_before) for activity in again) == constraints
    assert sum(len(activity.predecessors) for activity in again) == links
    assert column(early(written), "start_date") == column(result, "start_date")


@SITES
def test_a_pin_that_a_link_forbids_is_refused_with_its_cause(data):
    with pytest.raises(InvalidPart, match="A pin contradicts the links") as refusal:
        accepted(data, pins={"2": "2027-03-04", "3": None})
    assert " 3 is pinned at 3 Mar 2027, but cannot start before 8 Mar 2027." in str(refusal.value)
    with pytest.raises(InvalidPart, match="There is no activity"):
        accepted(data, pins=["9"])


def test_a_constraint_of_the_file_can_be_eased_or_dropped():
    due = {"ConstraintType": 7, "ConstraintDate": "2027-03-02T17:00:00"}
    crew = tag("Resource", UID=1, ID=1, Name="Crew", Type=1)
    tasks = [ms_task(1, 2, **due), ms_task(2, 2, **due), ms_task(3, 10)]
    data = mspdi(*tasks, resources=[crew], assignments=[ms_work(1, 1, 16), ms_work(2, 1, 16)]).encode()
    assert "costly-dates" in codes(answer(accepted(data)))
    for eased in ("2027-03-04", None):
        assert answer(accepted(data, constraints={"2": {"finish_by": eased}}))["cost"]["total"] == Decimal(1)
