"""Short ways to write a project in a test."""

from pathlib import Path

import pytest

from lowpeak.service.planning.solving import solve_project
from lowpeak.service.project.faults import InvalidInput
from lowpeak.service.project.former import Former
from lowpeak.service.validation.loading import load_options, load_project

EXAMPLE = Path(__file__).parents[2] / "examples" / "footbridge.json"


def task(name, /, duration=1, *predecessors, crew=None, **more):
    demands = {} if crew is None else {"demands": {"crew": crew}}
    return {"id": name, "duration": duration, "predecessors": list(predecessors), **demands, **more}


def link(name, kind="FS", lag=0):
    return {"id": name, "type": kind, "lag": lag}


def plan(*activities, **more):
    dates = {} if "due" in more else {"deadline": 100}
    return {"resources": [{"id": "crew", "unit_cost": 10}], "activities": list(activities), **dates, **more}


def faults(document, load=load_project):
    with pytest.raises(InvalidInput) as refusal:
        load(document)
    return {fault.pointer: fault.detail for fault in refusal.value.faults}


def early(document, starts=None, **arguments):
    options = load_options({"algorithm": "early-start"})
    return solve_project(load_project(document), options, former=starts and Former(starts), **arguments)


def solved(document, kind="solve", **options):
    options = load_options({"time_limit": 60, "threads": 1, "max_evaluations": 3000, **options})
    return solve_project(load_project(document), options, kind=kind)


def spans(result):
    return {entry["id"]: (entry["start"], entry["finish"]) for entry in result["schedule"]}
