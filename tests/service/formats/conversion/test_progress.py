"""Progress as JSON, and new durations and demands."""

import random
from datetime import date, timedelta

import pytest

import lowpeak
from tests.library.plans import EARLY, faults
from tests.service.builders import link, plan, task
from tests.service.formats.files import p6_link, p6_project, p6_task, p6_use, xer


def updated(document, at, **actuals):
    return lowpeak.check(document, progress={"date": at, "activities": actuals}).project


def spans(project, **keywords):
    result = lowpeak.solve(project, **EARLY, **keywords)
    return {entry.id: (entry.start, entry.finish) for entry in result.schedule}


def codes(project):
    return {found.code: found.activities for found in project.warnings}


def chain():
    return plan(
        task("a", 4, crew=3),
        task("b", 6, "a", crew=2),
        task("c", 2, link("b", "SS", 5), crew=1),
        task("d", 1),
    )


def test_finished_work_sets_no_capacity_and_the_rest_goes_on_from_the_status_date():
    project = updated(chain(), 7, a={"start": 0, "finish": 5}, b={"start": 5, "remaining": 6})
    # The lag to c has run since b really started.
    assert spans(project) == {"a": (0, 5), "b": (7, 13), "c": (10, 12), "d": (7, 8)}
    assert lowpeak.solve(project, **EARLY).capacities == {"crew": 3}
    assert spans(updated(chain(), 7, a={"start": 0, "finish": 5}, b={"start": 5}))["b"] == (7, 11)


def test_night_after_night_comes_to_the_same_as_one_report():
    done = {"start": 0, "finish": 5}
    nightly = updated(updated(chain(), 6, a=done, b={"start": 5}), 8, b={"start": 5})
    assert spans(nightly) == spans(updated(chain(), 8, a=done, b={"start": 5}))
    ended = {"start": 5, "finish": 9}
    assert spans(updated(nightly, 9, b=ended)) == spans(updated(chain(), 9, a=done, b=ended))
    assert spans(updated(nightly, 9, b=ended))["c"] == (10, 12)


def test_running_work_that_is_not_reported_is_not_taken_to_have_advanced():
    project = updated(updated(chain(), 1, a={"start": 0}), 2)
    assert spans(project)["a"] == (2, 5) and codes(project)["unreported"] == ["a"]


def test_work_out_of_sequence_is_a_warning():
    finished = updated(chain(), 3, b={"start": 1, "finish": 3})
    assert codes(finished)["out-of-sequence"] == ["b"] and spans(finished)["b"] == (1, 3)
    started = updated(chain(), 3, b={"start": 1})
    assert codes(started)["out-of-sequence"] == ["b"] and spans(started)["b"] == (7, 11)


@pytest.mark.parametrize(
    ("actuals", "pointer", "words"),
    [
        ({"a": {"start": 3, "finish": 2}}, "a/finish", "before it starts"),
        ({"a": {"start": 8}}, "a/start", "after the status date"),
        ({"a": {"start": 1, "finish": 8}}, "a/finish", "after the status date"),
        ({"a": {"start": 1, "finish": 3, "remaining": 1}}, "a/remaining", "Nothing remains"),
        ({"a": {"start": 1, "remaining": 0}}, "a/remaining", "give its finish"),
        ({"a": {"start": 1, "remaining": -1}}, "a/remaining", "negative"),
        ({"a": {"start": 1, "remaining": "2h"}}, "a/remaining", "does not count in those"),
        ({"a": {"finish": 3}}, "a/start", "Missing"),
        ({"a": {"start": "2027-03-01"}}, "a/start", "calendar"),
        ({"a": {"start": 1, "mode": "fast"}}, "a/mode", "no such mode"),
        ({"e": {"start": 1}}, "e", "no activity"),
    ],
)
def test_actuals_that_contradict_each_other_are_refused_with_their_pointers(actuals, pointer, words):
    found = faults(lowpeak.check, chain(), progress={"date": 7, "activities": actuals})
    assert words in found[f"/progress/activities/{pointer}"]


def test_finished_work_cannot_be_reopened_as_its_demands_are_gone():
    project = updated(chain(), 5, a={"start": 0, "finish": 4})
    assert "/progress/activities/a/finish" in faults(updated, project, 6, a={"start": 0})


def test_what_remains_has_the_last_of_its_parts_and_its_share_of_the_estimate():
    parts = [{"units": 5, "duration": 4}, {"units": 1, "offset": 4}]
    document = plan(task("a", 10, crew=parts, estimate={"min": 5, "max": 20}))
    (activity,) = updated(document, 3, a={"start": 0}).to_dict()["activities"]
    assert activity["demands"]["crew"] == [
        {"units": 5, "offset": 0, "duration": 1},
        {"units": 1, "offset": 1},
    ]
    assert activity["estimate"] == {"min": 3.5, "max": 14}


def test_work_that_has_begun_keeps_the_mode_that_it_was_given():
    ways = [
        {"id": "slow", "duration": 8, "demands": {"crew": 1}},
        {"id": "fast", "duration": 4, "demands": {"crew": 2}},
    ]
    document, progress = plan({"id": "a", "modes": ways}), {"date": 1, "activities": {"a": {"start": 0}}}
    former = [{"id": "a", "start": 0, "mode": "fast"}]
    assert spans(document, progress=progress, start_from=former) == {"a": (1, 4)}
    assert spans(document, progress=progress) == {"a": (1, 8)}


def test_a_deadline_that_an_import_chose_moves_and_one_that_was_given_does_not():
    file = xer([p6_task("A", 16)]).encode()
    progress = {"date": "2027-03-02", "activities": {"A": {"start": "2027-03-01", "remaining": "3d"}}}
    assert lowpeak.solve(file, progress=progress, **EARLY).finish_date == "2027-03-04"
    assert lowpeak.solve(file, progress=progress, deadline="2027-03-02", **EARLY).status == "infeasible"


@pytest.mark.parametrize("seed", range(25))
def test_it_means_what_the_same_progress_means_in_a_primavera_file(seed):
    chance, names = random.Random(seed), [f"A{number}" for number in range(7)]
    days = [day for n in range(20) if (day := date(2027, 3, 1) + timedelta(n)).weekday() < 5]
    pairs = {tuple(sorted(chance.sample(names, 2))) for _ in range(7)}
    links = [
        p6_link(*pair, chance.choice(["FS", "FS", "SS", "FF"]), 8 * chance.randint(0, 4))
        for pair in sorted(pairs)
    ]
    tasks, progressed, actuals = [p6_task(name, 8 * chance.randint(1, 5)) for name in names], [], {}
    for name, row in zip(names, tasks, strict=True):
        first, last = sorted(chance.choices(days[:6], k=2))
        began, left = {"act_start_date": f"{first} 08:00"}, chance.randint(1, 4)
        state = chance.choice(["unstarted", "started", "finished"])
        if state == "finished":
            actuals[name] = {"start": first, "finish": last}
            row = {**row, **began, "status_code": "TK_Complete", "act_end_date": f"{last} 17:00"}
        elif state == "started":
            actuals[name] = {"start": first, "remaining": left}
            row = {**row, **began, "status_code": "TK_Active", "remain_drtn_hr_cnt": 8 * left}
        progressed.append(row)
    # With P6's actual dates option, and lags from an actual start, a file has the rule of every other format.
    options = [{"proj_id": 1, "sched_retained_logic": "N", "sched_lag_early_start_flag": "N"}]
    tables = {"TASKRSRC": [p6_use(name, 1) for name in names], "SCHEDOPTIONS": options}
    file = xer(progressed, links, PROJECT=[p6_project(last_recalc_date=f"{days[6]} 08:00")], **tables)
    from_file = lowpeak.solve(file.encode(), **EARLY)
    progress = {"date": days[6], "activities": actuals}
    from_json = lowpeak.solve(xer(tasks, links, **tables).encode(), progress=progress, **EARLY)
    ours, its = ([(e.start_date, e.finish_date) for e in r.schedule] for r in (from_json, from_file))
    assert (ours, from_json.capacities.get("Crew", 0)) == (its, from_file.capacities.get("Crew", 0))


def test_a_duration_and_a_demand_change_and_crew_sizes_follow():
    document = plan(
        task("a", 4, demands={"crew": 2, "van": 1}), calendar={"start": "2027-03-01", "period": "hour"}
    )
    document["resources"].append({"id": "van", "name": "Van", "unit_cost": 1})
    work = {"a": {"duration": "1d", "demands": {"Van": 0}}}
    assert lowpeak.check(document, activities=work).project.to_dict()["activities"] == [task("a", 8, crew=2)]
    sized = lowpeak.check(document, crew={"min": 0.5, "max": 1}).project
    (activity,) = lowpeak.check(sized, activities=work).project.to_dict()["activities"]
    assert [(mode["duration"], mode["demands"]) for mode in activity["modes"]] == [
        (8, {"crew": 2}),
        (16, {"crew": 1}),
    ]
    assert "no activity" in str(faults(lowpeak.check, document, activities={"b": {"duration": 1}}))
    assert "/activities/a/duration" in faults(lowpeak.check, document, activities={"a": {"duration": "long"}})


def test_dates_are_not_written_into_a_file_that_lacks_the_new_work(tmp_path):
    result = lowpeak.solve(
        xer([p6_task("A")]).encode(), activities={"A": {"duration": 3}}, due_factor=1, **EARLY
    )
    assert "would not hold" in faults(result.write, tmp_path / "plan.xer")[""]
    result.write(tmp_path / "plan.xml")
    assert lowpeak.read(tmp_path / "plan.xml").activities[0].duration == 3


def test_a_fixed_start_that_can_no_longer_be_kept_moves_with_a_warning():
    document = plan(task("a", 4), task("b", 2, "a", start=4), task("c", 2, start=1), task("d", 2, start=9))
    project = updated(document, 2, a={"start": 2})
    assert spans(project) == {"a": (2, 6), "b": (6, 8), "c": (2, 4), "d": (9, 11)}
    assert sorted(codes(project)["eased-constraint"]) == ["b", "c"]
