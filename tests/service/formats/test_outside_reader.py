import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from service.formats.writing import write_result
from service.validation.loading import load_project
from tests.service.formats.files import column, document, early, exported, p6_calendar, p6_link, p6_task, xer

EXAMPLES = Path(__file__).parents[3] / "examples"
PUBLIC = [
    "p6_wk2.xer",
    "p6_airport.xer",
    "msp_projterm.xml",
    "conv_commercial_construction.xml",
    "conv_residential.xml",
]


def check_with_mpxj(folder, exports):
    """MPXJ finds the result's starts in each file, and again once it has rescheduled the plan itself."""
    pytest.importorskip("mpxj")
    if not shutil.which("java"):
        pytest.skip("Java is not installed")
    results = {}
    for number, (format, source) in enumerate(exports):
        path = folder / f"{number}.{'xer' if format == 'xer' else 'xml'}"
        data, results[str(path)] = exported(format, source)
        path.write_bytes(data)
    script = Path(__file__).with_name("mpxj_process.py")
    done = subprocess.run(
        [sys.executable, script, *results], capture_output=True, text=True, timeout=600, check=False
    )
    assert done.returncode == 0, done.stderr
    found = json.loads(done.stdout.splitlines()[-1])
    for (path, result), (_, source) in zip(results.items(), exports, strict=True):
        work = [a for a in document(source)["activities"] if "duration" in a and "start" not in a]
        dates = column(result, "start_date")
        for view in ("stored", "rescheduled"):
            # A result in days has no times, and MPXJ writes no seconds.
            width = min(16, len(result["start_date"]))
            assert {a["id"]: found[path][view][a["id"]][:width] for a in work} == {
                a["id"]: dates[a["id"]][:width] for a in work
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
