"""Modes, crew sizes and resources that are used up, from a document to its result."""

import random
from decimal import Decimal
from fractions import Fraction

import pytest

from lowpeak.service.formats.reading import Imported
from lowpeak.service.intake import accept
from lowpeak.service.planning.adjustments import AdjustmentsSchema, for_levelling
from lowpeak.service.planning.checks import check_project
from lowpeak.service.planning.solving import solve_project
from lowpeak.service.project.faults import InvalidInput
from lowpeak.service.project.former import Former
from lowpeak.service.validation.loading import load_options, load_project

HALF_TO_DOUBLE = {"min": Decimal("0.5"), "max": 2}


def plastering(**changes):
    return {
        "calendar": {"start": "2027-03-01"},
        "deadline": 8,
        "resources": [{"id": "gang", "name": "plasterers", "unit_cost": 100}],
        "activities": [
            {"id": "plaster", "name": "Plaster", "duration": 4, "demands": {"gang": 6}},
            {"id": "dry", "duration": 2, "predecessors": ["plaster"]},
        ],
        **changes,
    }


def walls(**steel):
    ways = [
        {"id": "cast", "duration": 4, "demands": {"gang": 2, "steel": 5}},
        {"id": "precast", "duration": 1, "demands": {"gang": 1, "steel": Decimal("1.5")}, "cost": 30},
    ]
    resources = [
        {"id": "gang", "unit_cost": 10},
        {"id": "steel", "unit_cost": 2, "renewable": False, **steel},
    ]
    return {"deadline": 8, "resources": resources, "activities": [{"id": n, "modes": ways} for n in "ab"]}


def adjusted(document, **adjustments):
    return accept(Imported(document, []), adjustments=AdjustmentsSchema().load_or_refuse(adjustments))


def solved(document, kind="solve", algorithm="auto", **adjustments):
    given = AdjustmentsSchema().load_or_refuse(adjustments)
    accepted = accept(Imported(document, []), adjustments=for_levelling(given) if kind == "level" else given)
    options = load_options({"max_evaluations": 3000, "threads": 1, "time_limit": 600, "algorithm": algorithm})
    return solve_project(accepted.project, options, kind=kind, warnings=accepted.warnings)


def sizes(document, **crew):
    activity = adjusted(document, crew=crew).document["activities"][0]
    return [(mode["duration"], *mode["demands"].values()) for mode in activity.get("modes", ())]


def with_a_crane(units=6, duration=4, **changes):
    document = plastering(**changes)
    document["resources"].append({"id": "crane", "unit_cost": 1})
    document["activities"][0] |= {"duration": duration, "demands": {"gang": units, "crane": 1}}
    return document


def test_each_whole_crew_in_the_range_gets_the_least_duration_in_which_it_does_the_work():
    assert sizes(with_a_crane(), **HALF_TO_DOUBLE) == [
        (4, 6, 1),
        (2, 12, 2),
        (3, 8, 2),
        (5, 5, 1),
        (6, 4, 1),
        (8, 3, 1),
    ]


def test_whole_days_stay_whole_and_other_lengths_do_not():
    hourly = {"start": "2027-03-01", "period": "hour"}
    assert [d for d, *_ in sizes(with_a_crane(3, 16, calendar=hourly), min=Decimal("0.5"), max=1)] == [16, 24]
    assert [d for d, *_ in sizes(with_a_crane(3, 15, calendar=hourly), min=Decimal("0.5"), max=1)] == [15, 23]


def test_work_never_shrinks_and_of_many_sizes_eight_are_kept_with_both_ends():
    for seed in range(150):
        draw = random.Random(seed)
        duration, units = draw.randint(1, 60), Decimal(draw.randint(100, 4000)) / draw.choice([100, 1])
        document = with_a_crane(units, duration)
        if seed % 3 == 0:
            document["activities"][0]["demands"]["gang"] = {
                "units": units,
                "duration": draw.randint(1, duration),
            }
        ways = (
            adjusted(document, crew={"min": Decimal("0.0001"), "max": 3}).project.activities[0].in_each_mode()
        )
        work = [{name: Fraction(part.units) * part.duration for name, part in way.parts()} for way in ways]
        assert all(each[name] >= work[0][name] for each in work for name in work[0]), seed
        assert len({way.duration for way in ways}) == len(ways) <= 8
        assert max(part.units for _, part in ways[-1].parts()) <= 1 or len(ways) == 1, seed


def test_a_range_can_be_confined_or_set_for_one_resource_or_activity():
    assert sizes(with_a_crane(), **HALF_TO_DOUBLE, resources=["CRANE"]) == [(4, 6, 1), (2, 12, 2)]
    one_crane = sizes(with_a_crane(), **HALF_TO_DOUBLE, resources={"crane": {"min": 1, "max": 1}})
    assert one_crane == [(4, 6, 1), (5, 5, 1), (6, 4, 1), (8, 3, 1)]
    assert sizes(with_a_crane(), **HALF_TO_DOUBLE, activities={"plaster": {"min": 1, "max": 1}}) == []
    assert sizes(with_a_crane(), **HALF_TO_DOUBLE, activities=["dry"]) == []


def test_a_later_range_is_of_the_planned_crew_and_null_gives_the_project_back():
    sized = adjusted(plastering(), crew=HALF_TO_DOUBLE).document
    assert sizes(sized, min=Decimal("0.8"), max=1) == [(4, 6), (5, 5)]
    assert adjusted(sized, crew=None).document == plastering()


def test_started_work_keeps_its_crew_and_may_wait_for_work_to_come():
    started = plastering()
    started["activities"][0]["start"] = 0
    assert [found["code"] for found in adjusted(started, crew=HALF_TO_DOUBLE).warnings] == ["no-crew-sizes"]
    waiting = plastering()
    waiting["activities"][1] |= {"start": 4, "may_wait": True}
    assert [entry["start"] for entry in solved(waiting, crew=HALF_TO_DOUBLE)["schedule"]] == [0, 6]
    assert adjusted(adjusted(waiting, crew=HALF_TO_DOUBLE).document, crew=None).document == waiting


def test_the_result_says_what_changed_and_what_for_and_is_set_against_the_own_modes():
    result = solved(plastering(), crew=HALF_TO_DOUBLE)
    assert (result["status"], result["cost"]["total"], result["comparison"]["saving"]) == (
        "optimal",
        400,
        200,
    )
    assert [entry.get("mode") for entry in result["schedule"]] == ["lasts-6", None]
    assert result["mode_changes"] == [
        {
            "id": "plaster",
            "was": "as-planned",
            "now": "lasts-6",
            "spares": {"gang": 2},
            "message": "Plaster takes 6 working days with 4, not 4 working days with 6, "
            "which saves 2 plasterers.",
        }
    ]


def test_a_pinned_start_leaves_the_mode_free_and_a_fixed_mode_binds():
    pinned = solved(plastering(), crew=HALF_TO_DOUBLE, pins={"plaster": 1})
    assert [(entry["start"], entry["finish"]) for entry in pinned["schedule"]] == [(1, 6), (6, 8)]
    fixed = solved(plastering(), crew=HALF_TO_DOUBLE, modes={"plaster": "lasts-3"})
    assert (fixed["cost"]["total"], fixed["comparison"]["cost"]["total"]) == (800, 600)
    assert fixed["mode_changes"][0]["message"].endswith("as you asked.")
    with pytest.raises(InvalidInput, match=r"has no mode 'quick'\. It has 'as-planned'"):
        solved(plastering(), crew=HALF_TO_DOUBLE, modes={"plaster": "quick"})


def test_what_is_used_up_is_summed_priced_and_limited():
    free = solved(walls())
    assert (free["cost"], free["capacities"]) == (
        {"total": 40, "resources": 40, "tardiness": 0, "modes": 0},
        {"gang": 2, "steel": 10},
    )
    limited = solved(walls(max=7, owned=1))
    assert (limited["cost"]["modes"], limited["usage"]["steel"]["peak"]) == (30, Decimal("6.5"))
    assert (
        sum(usage["cost"] for usage in limited["usage"].values()) + 30 == limited["cost"]["resources"] == 62
    )
    assert solved(walls(max=2))["reason"] == "The activities use up at least 3 of steel, but the limit is 2."


def test_a_refusal_names_the_activity_that_no_mode_fits_and_says_where_a_smaller_crew_would():
    assert solved(walls(max=1))["causes"][0]["message"].startswith("No mode of a fits. The nearest needs 1.5")
    refused = solved(plastering(), "level", max={"gang": 2})
    assert refused["smaller_crews"]["min"] == Decimal("0.3")
    cured = solved(plastering(), "level", max={"gang": 2}, crew={"min": Decimal("0.3"), "max": 1})
    assert (cured["makespan"], cured["capacities"]) == (14, {"gang": 2})
    assert "smaller_crews" not in solved(plastering(), "level", max={"gang": 0})


def test_a_schedule_is_checked_and_begun_from_in_its_modes():
    project, result = load_project(walls(max=7)), solved(walls(max=7))
    assert check_project(project, result["schedule"])["schedule"]["cost"] == result["cost"]
    starts = {entry["id"]: entry["start"] for entry in result["schedule"]}
    assert [rule["rule"] for rule in check_project(project, starts)["schedule"]["broken_rules"]] == ["max"]
    with pytest.raises(InvalidInput, match="/schedule/0/mode"):
        check_project(project, [entry | {"mode": "other"} for entry in result["schedule"]])
    modes = {entry["id"]: entry["mode"] for entry in result["schedule"]}
    again = solve_project(project, load_options({"algorithm": "early-start"}), former=Former(starts, modes))
    assert again["cost"] == result["cost"]


def test_a_curve_trades_the_crew_against_the_finish():
    points = solved(plastering(), "curve", crew=HALF_TO_DOUBLE)["points"]
    assert [(p["makespan"], p["capacities"]["gang"]) for p in (points[0], points[-1])] == [(4, 12), (10, 3)]


@pytest.mark.parametrize(
    ("activity", "pointer"),
    [
        ({"modes": []}, "/modes"),
        ({"modes": [{"id": "x", "duration": 1}, {"id": "x", "duration": 2}]}, "/modes/1/id"),
        ({"modes": [{"id": "x", "duration": 1}], "duration": 1}, "/modes"),
        ({"modes": [{"id": "x"}]}, "/modes/0/duration"),
        ({"modes": [{"id": "x", "duration": 1, "demands": {"gong": 1}}]}, "/modes/0/demands/gong"),
        (
            {"modes": [{"id": "x", "duration": 1, "demands": {"gang": {"units": 1, "offset": 2}}}]},
            "/modes/0/demands/gang",
        ),
        ({"modes": [{"id": "x", "duration": 1}], "mode": "y"}, "/mode"),
        ({"duration": 2, "demands": {"steel": {"units": 1}}}, "/demands/steel"),
    ],
)
def test_a_faulty_mode_is_refused_at_its_pointer(activity, pointer):
    with pytest.raises(InvalidInput) as refusal:
        load_project(walls() | {"activities": [{"id": "a", **activity}]})
    assert [fault.pointer for fault in refusal.value.faults] == [f"/activities/0{pointer}"]


@pytest.mark.parametrize(
    "crew", [{}, {"min": 2, "max": 3}, {"min": 0, "max": 1}, {"min": 1}, {"resources": ["gang"]}]
)
def test_a_faulty_range_is_refused(crew):
    with pytest.raises(InvalidInput, match="/crew/"):
        adjusted(plastering(), crew=crew)


def test_what_is_used_up_cannot_be_hired():
    with pytest.raises(InvalidInput, match="/resources/1/period_cost"):
        load_project(walls(period_cost=1))
