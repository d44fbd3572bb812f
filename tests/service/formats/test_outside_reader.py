import json
from decimal import Decimal
from pathlib import Path

import pytest

from benchmarks.search.real_plan import links_as_planned
from lowpeak.service.formats.exporting.placement import Placement
from lowpeak.service.formats.options import ORDERS
from lowpeak.service.formats.writing import write_result
from lowpeak.service.intake import File, accept
from lowpeak.service.planning.adjustments import Adjustments
from lowpeak.service.planning.solving import solve_project
from lowpeak.service.validation.loading import load_options, load_project
from tests.service.formats import uneven_plans
from tests.service.formats.files import column, document, early, exported, p6_calendar, p6_link, p6_task, xer
from tests.service.formats.java import run_mpxj, written_by_mpxj

EXAMPLES = Path(__file__).parents[3] / "examples"
ANY_CREW = {"min": Decimal("0.25"), "max": 2}
PUBLIC = [
    "p6_wk2.xer",
    "p6_airport.xer",
    "msp_projterm.xml",
    "conv_commercial_construction.xml",
    "conv_residential.xml",
]


def found_by_mpxj(wanted):
    """`wanted` gives each file's path the starts that it should keep."""
    for path, starts in wanted.items():
        Path(f"{path}.json").write_text(json.dumps(starts))
    return json.loads(run_mpxj(*wanted).splitlines()[-1])


def check_with_mpxj(folder, exports):
    """MPXJ finds the result's starts in each file, and again once it has rescheduled the plan itself."""
    results = {}
    for number, (format, source) in enumerate(exports):
        path = folder / f"{number}.{'xer' if format == 'xer' else 'xml'}"
        data, results[str(path)] = exported(format, source)
        path.write_bytes(data)
    found = found_by_mpxj({path: {} for path in results})
    for (path, result), (_, source) in zip(results.items(), exports, strict=True):
        work = [a for a in document(source)["activities"] if "duration" in a and "start" not in a]
        dates = column(result, "start_date")
        # A result in days has no times, and MPXJ writes no seconds.
        width = min(16, len(result["start_date"]))
        # A milestone may come back as the evening before, so `faults_after_levelling` holds those.
        for view, held in (("stored", work), ("rescheduled", [a for a in work if a["duration"]])):
            assert {a["id"]: found[path][view][a["id"]][:width] for a in held} == {
                a["id"]: dates[a["id"]][:width] for a in held
            }, (path, view)


def test_mpxj_finds_the_same_starts_and_they_hold_when_it_reschedules(tmp_path):
    tasks = [p6_task("A", 16), p6_task("B", 20), p6_task("C", 24), p6_task("D", 0, task_type="TT_FinMile")]
    links = [p6_link("A", "B", hours=4), p6_link("A", "C", "SS", 8), p6_link("B", "D"), p6_link("C", "D")]
    primavera = xer(tasks, links, CALENDAR=[p6_calendar(1, holidays=[46449])])
    sheet = (EXAMPLES / "template.csv").read_bytes()
    from_sheet = write_result("mspdi", load_project(document(sheet)), early(sheet)).data
    check_with_mpxj(tmp_path, [("xer", primavera), ("mspdi", sheet), ("mspdi", from_sheet)])


def test_the_starts_hold_in_public_plans_too(tmp_path, public_data):
    sources = {name: (public_data / "plans" / name).read_bytes() for name in PUBLIC}
    check_with_mpxj(
        tmp_path, [("xer" if name.endswith("xer") else "mspdi", data) for name, data in sources.items()]
    )


def faults_after_levelling(
    folder, sources, spoil=lambda data: data, order="constraints", crew=None, close=False
):
    """By file: what MPXJ finds moved, broken or over capacity. None if it cannot schedule the file."""
    wanted, capacities, changed = {}, {}, 0
    for name, source in sources.items():
        data = source.encode() if isinstance(source, str) else source
        max_lags = links_as_planned(accept(File(name, data)).project)[::2] if close else ()
        adjustments = Adjustments(due_factor=Decimal("1.6"), crew=crew, max_lags=max_lags)
        accepted = accept(File(name, data), adjustments=adjustments)
        project, options = (
            accepted.project,
            load_options({"max_evaluations": 300, "time_limit": 600, "threads": 1}),
        )
        result = solve_project(project, options, warnings=accepted.warnings)
        format = accepted.format if accepted.format in ("xer", "pmxml") else "mspdi"
        path = folder / f"{name}.{format}"
        written = write_result(format, project, result, accepted.source, order=order)
        path.write_bytes(spoil(written.data))
        project = project.as_in(result["schedule"])
        changed += len(result.get("mode_changes", ()))
        places = Placement(project, result["schedule"], project.calendar).places
        assert all(places[e["id"]].start.isoformat().startswith(e["start_date"]) for e in result["schedule"])
        # No constraint holds work that has started, even where its rest waits for a smaller crew.
        free = (a for a in project.work if a.start is None and not a.may_wait)
        wanted[str(path)] = {a.id: places[a.id].start.isoformat() for a in free}
        capacities[str(path)] = result["capacities"]
    assert crew is None or changed >= len(sources) / 2
    faults = {}
    for name, (path, found) in zip(sources, found_by_mpxj(wanted).items(), strict=True):
        over = [
            f"{r}: {peak}"
            for r, peak in found.get("peaks", {}).items()
            if peak > capacities[path].get(r, 0) + 1e-3
        ]
        faults[name] = (
            None if "refused" in found else found["moved"] + found["broken"] + found["unseen"] + over
        )
    return faults


@pytest.mark.parametrize("order", ORDERS)
def test_levelled_plans_keep_their_starts_links_and_capacities(tmp_path, order):
    plans = uneven_plans.all_plans()
    assert faults_after_levelling(tmp_path, plans, order=order) == {name: [] for name in plans}


@pytest.mark.parametrize("order", ORDERS)
def test_so_do_plans_that_came_as_primaveras_xml(tmp_path, order):
    plans = {name: text for name, text in uneven_plans.all_plans().items() if name.endswith(".xer")}
    as_xml = written_by_mpxj(tmp_path, "PMXML", plans)
    assert faults_after_levelling(tmp_path, as_xml, order=order) == {name: [] for name in plans}


def test_so_do_plans_whose_crews_have_changed(tmp_path):
    plans = uneven_plans.all_plans()
    as_xml = written_by_mpxj(tmp_path, "PMXML", {n: text for n, text in plans.items() if n.endswith(".xer")})
    plans |= {f"{name}.xml": data for name, data in as_xml.items()}
    assert faults_after_levelling(tmp_path, plans, crew=ANY_CREW) == {name: [] for name in plans}


#: It takes longer than all the others together, so only one test has it.
LARGEST = "p6_hotel.xer"


def public_plans(folder, *, with_largest):
    paths = (path for path in (folder / "plans").rglob("*") if path.suffix in (".xer", ".xml", ".mpp"))
    return {path.name: path.read_bytes() for path in paths if with_largest or path.name != LARGEST}


def test_so_do_the_public_plans_with_other_crews(tmp_path, public_data):
    faults = faults_after_levelling(tmp_path, public_plans(public_data, with_largest=False), crew=ANY_CREW)
    assert {name: found for name, found in faults.items() if found != []} == {"p6_groupdocs.xer": None}


def test_so_do_plans_with_maximum_lags_and_their_notes(tmp_path):
    # Even as these two come, MPXJ dates a linked finish at the other end of a break. See docs/writing.md.
    plans = {
        n: text for n, text in uneven_plans.all_plans().items() if n not in ("random3.xer", "random8.xer")
    }
    as_xml = written_by_mpxj(tmp_path, "PMXML", {n: text for n, text in plans.items() if n.endswith(".xer")})
    plans |= {f"{name}.xml": data for name, data in as_xml.items()}
    assert faults_after_levelling(tmp_path, plans, close=True) == {name: [] for name in plans}
    names = ("random1.xer.xer", "random1.xer.xml.pmxml", "random1.xml.mspdi")
    for found in found_by_mpxj({str(tmp_path / name): {} for name in names}).values():
        assert any("Your tool will not keep this" in note for note in found["notes"])


def test_that_check_notices_a_plan_written_for_the_wrong_calendar(tmp_path):
    def on_five_days(data):
        return data.replace(b"\t7\tlong\t", b"\t1\tlong\t")

    faults = faults_after_levelling(
        tmp_path, {"plan.xer": uneven_plans.crane_on_two_calendars()}, on_five_days
    )
    assert any("CREW: 2" in fault for fault in faults["plan.xer"])


@pytest.mark.parametrize("order", ORDERS)
def test_so_do_the_public_plans(tmp_path, public_data, order):
    sources = public_plans(public_data, with_largest=order == "constraints")
    faults = faults_after_levelling(tmp_path, sources, order=order)
    assert {name: found for name, found in faults.items() if found != []} == {"p6_groupdocs.xer": None}
    assert (LARGEST in faults) == (order == "constraints")
