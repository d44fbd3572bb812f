"""Programs written against a release keep working, and what it stored opens whole.

Each folder here was written by the commit that it is named for, through `record.py`. Never edit one.
"""

import json
import re
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from tests.releases.calls import answer_of, answers_to
from tests.stack.client import Client
from tests.stack.deployments import Served

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/requests.json"))
#: Members that keep their type, while their value follows the clock, the address, the wording or the effort.
ADDRESSES = {"result_url"}
VARYING = ADDRESSES | {"created_at", "started_at", "finished_at", "seconds", "evaluations", "stage", "next"}
VARYING |= {"message", "reason", "detail"}
JOB_ID = re.compile(r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}")


def losses(old, new, varying=frozenset(), path=""):
    """Where `new` lacks or changes what `old` had. It may have more members, and more warnings."""
    name = path.rpartition("/")[2]
    if name in varying:
        kinds = [float if type(value) is int else type(value) for value in (old, new)]
        return [] if old is None or kinds[0] is kinds[1] else [f"{path}: {old!r} became {new!r}"]
    if path.endswith("/demands/additionalProperties/type"):
        # A project comes back with parts only if it was sent with them, or read from a file that has them.
        return [] if old == new or old in new else [f"{path} lacks {old!r}"]
    if path.endswith("/Resource/required"):
        # Likewise, a resource comes back with no unit cost only if it was sent with a price of hire instead.
        old = [field for field in old if field != "unit_cost"]
    if isinstance(old, dict) and old.get("result_status") == "infeasible":
        # It was listed with formats that it could never be had in.
        old = old | {"formats": ["json", "html"]}
    if re.search(r"/Capacities/\d+/cost$", path) and old == "0":
        # It left out what a hired resource costs. `test_agreement.py` holds the right value.
        return []
    if isinstance(old, dict) and isinstance(new, dict):
        missing = [f"{path}/{key} is gone" for key in old if key not in new]
        return missing + [
            loss for key in old if key in new for loss in losses(old[key], new[key], varying, f"{path}/{key}")
        ]
    if isinstance(old, list) and isinstance(new, list):
        if name in ("warnings", "enum", "required", "parameters", "tags", "Summary", "Overview"):
            return [f"{path} lacks {a!r}" for a in old if all(losses(a, b, varying) for b in new)]
        if len(old) == len(new):
            return losses(dict(enumerate(old)), dict(enumerate(new)), varying, path)
    return [] if old == new else [f"{path}: {old!r} became {new!r}"]


def anonymous(answer):
    return json.loads(JOB_ID.sub("JOB", json.dumps(answer)))


def recorded(release, name):
    return json.loads((release / f"{name}.json").read_text())


def rows(folder, like, but_jobs):
    """Every row that is not of those jobs, in the tables and columns that `like` has."""
    with (
        closing(sqlite3.connect(like / "lowpeak.db")) as old,
        closing(sqlite3.connect(folder / "lowpeak.db")) as new,
    ):
        found = set()
        for (table,) in old.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall():
            columns = [f'"{column[1]}"' for column in old.execute(f"PRAGMA table_info({table})")]
            if table not in ("alembic_version", "tallies"):
                selected = new.execute(f"SELECT {', '.join(columns)} FROM {table}")
                found |= {(table, *row) for row in selected if not set(row) & set(but_jobs)}
        return found


@pytest.fixture(params=RELEASES, ids=lambda path: path.name)
def release(request):
    return request.param


def test_a_lost_member_a_changed_value_and_a_changed_type_are_noticed():
    old = {"cost": {"total": 3}, "seconds": 1, "warnings": [{"code": "a"}], "schedule": [1, 2]}
    assert not losses(
        old, old | {"more": 1, "seconds": 2.5, "warnings": [{"code": "b"}, {"code": "a"}]}, VARYING
    )
    for change in (
        {"cost": {}},
        {"cost": {"total": 4}},
        {"seconds": "1"},
        {"warnings": []},
        {"schedule": [1]},
    ):
        assert len(losses(old, old | change, VARYING)) == 1
    assert RELEASES


def test_its_data_folder_opens_whole_and_its_unfinished_jobs_go_on(release, tmp_path):
    stored = recorded(release, "stored")
    pristine, folder = (shutil.copytree(release / "data", tmp_path / name) for name in ("pristine", "data"))
    with Served(folder, "--workers", 1) as served:
        client = Client(served.url, stored["key"])
        answers = answers_to(client, [entry["call"] for entry in stored["calls"]], release / "files")
        for entry, answer in zip(stored["calls"], answers, strict=True):
            assert not losses(entry["answer"], json.loads(json.dumps(answer)), ADDRESSES), entry["call"]
        for job_id, cost in stored["unfinished"].items():
            job = client.await_job(job_id)
            assert job["status"] == "succeeded"
            assert cost is None or job["cost"]["total"] <= cost["total"]
    before, after = (rows(each, pristine, stored["unfinished"]) for each in (pristine, folder))
    assert len(before) > 100 and before <= after


def test_its_requests_get_the_answers_that_they_got(release, served):
    entries = recorded(release, "requests")
    answers = answers_to(served.client, [entry["call"] for entry in entries], release / "files")
    for entry, answer in zip(entries, answers, strict=True):
        assert not losses(anonymous(entry["answer"]), anonymous(answer), VARYING), entry["call"]


def test_its_openapi_document_is_still_part_of_ours(release, served):
    ours = served.client.get("/openapi.json").json()
    assert not losses(recorded(release, "openapi"), ours, {"description", "summary", "version"})


def test_its_commands_give_the_answers_that_they_gave(release, tmp_path):
    for entry in recorded(release, "commands"):
        answer = answer_of(entry["call"], release / "files", tmp_path / "run")
        assert not losses(entry["answer"], anonymous(answer), VARYING), entry["call"]
