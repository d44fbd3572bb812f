import copy
import random
from decimal import Decimal

import pytest

from lowpeak.service.planning.checks import check_project
from lowpeak.service.project import exact_json, limits
from lowpeak.service.project.faults import InvalidInput
from lowpeak.service.validation.loading import load_options, load_project, refuse_oversized_search
from tests.service.builders import EXAMPLE, early, faults, link, plan, task


def test_faults_of_shape_and_of_reference_come_together_in_reading_order():
    document = plan(
        task("a", -1, "c"),
        task("b", 1, "a", 7, "ghost", demands={"crw": 1, "crew": "2"}),
        task("c", 1, {"id": "b", "lag": 0.5}, not_before="2027-01-01"),
        "not an activity",
        {"id": "a", "durration": 2, "parent": "nobody"},
        tardiness_cost=True,
    )
    found = faults(document, lambda document: load_project(document, "/project"))
    assert {pointer.removeprefix("/project"): detail for pointer, detail in found.items()} == {
        "/tardiness_cost": "Must be a number, not true.",
        "/activities/0/duration": "Must not be negative.",
        "/activities/0/predecessors/0": (
            "The links form a cycle: a -> b -> c -> a. Remove one of these links."
        ),
        "/activities/1/demands/crew": "Must be a number, not text.",
        "/activities/1/demands/crw": "There is no resource 'crw'. Did you mean 'crew'?",
        "/activities/1/predecessors/1": "Must be an activity's id as text, or an object, not a number.",
        "/activities/1/predecessors/2": "There is no activity 'ghost'.",
        "/activities/2/predecessors/0/lag": "Must be a whole number.",
        "/activities/2/not_before": (
            "A date needs the project to have a calendar. Add one, or give a number of periods."
        ),
        "/activities/3": "Must be an object.",
        "/activities/4/durration": "Unknown field 'durration'. Did you mean 'duration'?",
        "/activities/4/duration": "Missing: only a summary needs no duration. A milestone has 0.",
        "/activities/4/id": "The id 'a' is repeated: /project/activities/0 has it too.",
        "/activities/4/parent": "There is no activity 'nobody'.",
    }
    assert [pointer.split("/")[3] for pointer in list(found)[1:]] == list("0011112234444")


@pytest.mark.parametrize(
    "number",
    [
        "-1",
        "true",
        '"3"',
        "[]",
        "NaN",
        "-Infinity",
        "1e30",
        "1e999999999",
        "1e-999999999",
        "1e" + "9" * 30,
        "9" * 5000,
    ],
    ids=lambda text: text[:12],
)
def test_what_is_not_a_sensible_number_is_refused_wherever_it_stands(number):
    bad = exact_json.loads(number)
    document = plan(task("a", bad, crew=bad, start=bad), due=bad, tardiness_cost=bad)
    document["resources"] = [{"id": "crew", "unit_cost": bad, "owned": bad, "max": bad}]
    assert set(faults(document)) == {
        *("/due", "/tardiness_cost", "/resources/0/unit_cost", "/resources/0/owned", "/resources/0/max"),
        *("/activities/0/duration", "/activities/0/demands/crew", "/activities/0/start"),
    }


def test_whole_numbers_may_be_written_with_a_point_and_optional_fields_as_null():
    project = load_project(plan(task("a", Decimal("5.0"), crew=0.5, parent=None, start=None), name=None))
    assert (project.activities[0].duration, project.activities[0].demands) == (5, {"crew": Decimal("0.5")})


def test_a_seventh_decimal_of_demand_is_refused_not_rounded():
    found = faults(plan(task("a", crew=Decimal("0.1234567"))))
    assert found == {"/activities/0/demands/crew": "Must have at most 6 decimals."}


@pytest.mark.parametrize("text", ["a\0b", "\ud83d", "", "x" * 256, 7], ids=ascii)
def test_an_id_that_could_not_be_stored_is_refused(text):
    assert list(faults(plan(task(text)))) == ["/activities/0/id"]


def test_pointers_escape_slashes_and_tildes():
    assert list(faults(plan(task("a", demands={"a/b~c": 1})))) == ["/activities/0/demands/a~1b~0c"]


@pytest.mark.parametrize(
    ("document", "pointer"),
    [
        ([], ""),
        (plan(), "/activities"),
        (plan(task("a"), deadline=None), "/due"),
        (plan(task("a"), due=5), "/tardiness_cost"),
        (plan(task("a"), resources=[{"id": "crew"}]), "/resources/0/unit_cost"),
        (plan(task("a"), resources=[{"id": "x", "unit_cost": 1}] * 2), "/resources/1/id"),
        (plan(task("a"), task("b", 1, link("a", "XX"))), "/activities/1/predecessors/0/type"),
        (plan({}), "/activities/0/id"),
    ],
)
def test_a_missing_or_repeated_part_is_pointed_at(document, pointer):
    assert list(faults(document)) == [pointer]


def test_separate_cycles_are_each_named():
    found = faults(
        plan(
            task("a", 1, "b"), task("b", 1, "a"), task("c", 1, "a", "d"), task("d", 1, "c"), task("e", 1, "e")
        )
    )
    assert [detail.split(": ")[1].split(".")[0] for detail in found.values()] == [
        "a -> b -> a",
        "c -> d -> c",
        "e -> e",
    ]


def test_a_cycle_of_ten_thousand_is_named_briefly():
    [detail] = faults(plan(*(task(f"t{i}", 1, f"t{(i - 1) % 10_000}") for i in range(10_000)))).values()
    assert "t0, t1, t2" in detail
    assert "t9999, and back to t0." in detail
    assert len(detail) < 3000


def test_a_cycle_through_a_summary_names_the_summary():
    [detail] = faults(plan({"id": "S"}, task("a", 1, "x", parent="S"), task("x", 1, "S"))).values()
    assert "a -> S -> x -> a" in detail


@pytest.mark.parametrize(("on_summary", "on_leaf"), [(["a"], []), ([], [link("top", "SS")])])
def test_a_link_between_a_summary_and_its_descendant_is_refused_with_its_cause(on_summary, on_leaf):
    top, middle = {"id": "top", "predecessors": on_summary}, {"id": "middle", "parent": "top"}
    [detail] = faults(plan(top, middle, task("a", 1, *on_leaf, parent="middle"))).values()
    assert detail.startswith("top is a summary that holds a")


def test_parents_that_loop_or_nest_without_end_are_refused():
    looped = plan(task("a", parent="b"), task("b", 1, "c", parent="a"), task("c", 1, parent="a"))
    assert faults(looped) == {"/activities/0/parent": "The parents form a cycle: a -> b -> a."}
    deep = plan(task("0"), *(task(str(i), parent=str(i - 1)) for i in range(1, 5000)))
    assert faults(deep) == {"/activities/101/parent": "Summaries may be nested at most 100 deep."}


def test_a_flood_of_faults_is_cut_short_and_says_so():
    found = faults(plan(*(task(str(i), -1) for i in range(1500))))
    assert len(found) == limits.MAX_FAULTS + 1
    assert found[""] == "Only the first 1,000 faults are listed."


@pytest.mark.parametrize(
    ("document", "limit"),
    [
        (plan(*[task("a")] * 100_001), "at most 100,000 activities"),
        (plan(task("a"), resources=[{}] * 10_001), "at most 10,000 resources"),
        (plan(*[task("a", 1, *"b" * 1001)] * 1000), "at most 1,000,000 links"),
        (plan(task("a"), **dict.fromkeys(map(str, range(2000)))), "nearly all of them unknown"),
        (plan(*(task(str(i), 10**8) for i in range(101))), "horizon may be at most"),
        (plan(*(task(str(i), 10**8, crew=10**6) for i in range(20))), "All demand for 'crew'"),
    ],
    ids=["activities", "resources", "links", "fields", "horizon", "work"],
)
def test_a_limit_is_named_when_it_is_passed(document, limit):
    [detail] = faults(document).values()
    assert limit in detail


def test_no_value_in_any_place_gives_anything_but_faults_or_a_result():
    odd = [
        None,
        True,
        -1,
        0,
        10**8,
        2**70,
        Decimal("NaN"),
        Decimal("0.5"),
        "",
        "west",
        "9999-12-31",
        "0001-01-01",
    ]
    odd += [
        "\ud800",
        [],
        [None],
        [[]],
        ["west"],
        [{"id": []}],
        {},
        {"id": "west"},
        {"mon": 1},
        {"_schema": 1},
    ]
    example, draw, solved = exact_json.loads(EXAMPLE.read_bytes()), random.Random(0), 0
    example["calendar"] |= {"period": 30, "hours": ["08:00-24:00"], "extra_days": [{"date": "2027-03-06"}]}

    def places(value):
        for key in value if isinstance(value, dict) else range(min(len(value), 8)):
            yield value, key
            if isinstance(value[key], dict | list):
                yield from places(value[key])

    for _ in range(500):
        document = copy.deepcopy(example)
        for container, key in draw.sample(list(places(document)), draw.choice([1, 1, 3])):
            container[key] = copy.deepcopy(draw.choice(odd))
        try:
            exact_json.dumps([check_project(load_project(document)), early(document)])
            solved += 1
        except InvalidInput as refusal:
            assert refusal.faults
    assert 10 < solved < 400


def test_options_reach_each_algorithm_s_settings():
    options = load_options(
        {"time_limit": Decimal("0.5"), "mbs-maea": {"move_modes": [1]}, "ga": {"population": 9}}
    )
    assert (options.algorithm, options.time_limit) == ("auto", 0.5)
    assert (options.mbs_maea.move_modes, options.mbs_maea.rows, options.ga.population) == ((1,), 20, 9)


def test_bad_options_are_all_named():
    bad = {"algorithm": "best", "time_limit": 0, "threads": 999, "sead": 1, "mbs-maea": {"restart": 1}}
    found = faults(bad, load_options)
    assert set(found) == {"/algorithm", "/time_limit", "/threads", "/sead", "/mbs-maea/restart"}


def test_a_population_too_large_for_the_project_is_refused():
    project = load_project(plan(*(task(str(i)) for i in range(5001))))
    options = load_options({"algorithm": "ga", "ga": {"population": 10_000}})
    found = faults(project, lambda project: refuse_oversized_search(project, options, "/options"))
    assert found == {"/options/ga": "With 5,001 activities, the population may be at most 9,998."}


def test_unknown_fields_are_listed_in_one_order():
    names = ["alpha", "bravo", "delta", "echo", "golf", "hotel", "kilo"]
    assert list(faults(plan(task("a"), **dict.fromkeys(names, 1)))) == [f"/{name}" for name in names]
