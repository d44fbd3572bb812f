"""Trials a second on five calendars, as a share of those for the same network on one.

Run `python -m benchmarks.search.calendars [XER]`. Only annealing is timed, on one thread.
"""

import argparse
import random
import time
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path
from typing import Any

from benchmarks.recipe import priced
from lowpeak.service.intake import File, accept
from lowpeak.service.planning.compilation import compile_project
from lowpeak.service.project.exact_json import Document
from lowpeak.service.validation.loading import load_project
from lowpeak.solver.bounds.evident import least_capacities
from lowpeak.solver.generator.instances import Parameters
from lowpeak.solver.model.schedule import Schedule
from lowpeak.solver.model.timing import relaxed_timing
from lowpeak.solver.searches.auto.annealer import Annealer
from lowpeak.solver.searches.auto.turn import Turn
from lowpeak.solver.searches.common.options import Options
from lowpeak.solver.searches.common.search import Search
from lowpeak.solver.warming import warm_up

SECONDS = 2.0
WEEK = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]


def holidays(draw: random.Random) -> list[str]:
    return [(date(2027, 3, 1) + timedelta(draw.randrange(700))).isoformat() for _ in range(20)]


def five_calendars(activities: int, period: str) -> Document:
    """Each activity takes one of them at random, so that every resource works on all five."""
    problem, draw = priced(Parameters(activities), 0, 12), random.Random(0)
    ticks = 8 if period == "hour" else 1

    calendars: dict[str, Any] = {
        "six": {"week": WEEK[:6], "holidays": holidays(draw)},
        "seven": {"week": WEEK},
        "four": {"week": WEEK[:4], "hours": ["07:00-12:00", "13:00-18:00"]},
        "abroad": {"week": [WEEK[6], *WEEK[:4]], "holidays": holidays(draw)},
    }
    predecessors: list[list[str]] = [[] for _ in problem.activities]
    for link in problem.links:
        predecessors[link.successor].append(str(link.predecessor))
    return {
        "calendar": {"start": "2027-03-01", "period": period, "holidays": holidays(draw)},
        "calendars": calendars,
        "deadline": 10**6,
        "resources": [
            {"id": str(n), "unit_cost": draw.randint(1, 10)} for n in range(len(problem.resources))
        ],
        "activities": [
            {
                "id": str(index),
                "duration": activity.duration * ticks,
                "calendar": draw.choice([None, *calendars]),
                "demands": {str(resource): amount for resource, amount in activity.demands.items()},
                "predecessors": predecessors[index],
            }
            for index, activity in enumerate(problem.activities)
        ],
    }


def on_one_calendar(document: Document) -> Document:
    def bare(item: Any) -> Any:
        dropped = ("calendar", "finish_by", "start")
        return (
            {key: value for key, value in item.items() if key not in dropped}
            if isinstance(item, dict)
            else item
        )

    activities = [
        bare(a) | {"predecessors": list(map(bare, a.get("predecessors", ())))} for a in document["activities"]
    ]
    return document | {"activities": activities}


def rate(document: Document) -> float:
    """With a deadline at 1.2 times its own critical path."""
    problem = compile_project(load_project(document)).problem
    problem = replace(problem, deadline=int(1.2 * relaxed_timing(problem).critical_path))
    search = Search(problem, Options(time_limit=3600, threads=1))
    annealer = Annealer(search, least_capacities(search.network), Schedule(search.network.earliest), 1)
    annealer.run(Turn(search, search.seconds + SECONDS / 4))
    began = time.perf_counter()
    return annealer.run(Turn(search, search.seconds + SECONDS)) / (time.perf_counter() - began)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("plans", type=Path, nargs="*")
    documents = {
        f"{n:,} activities in {p}s": five_calendars(n, p) for p in ("day", "hour") for n in (120, 1000)
    }
    for path in parser.parse_args().plans:
        documents[path.name] = accept(File(path.name, path.read_bytes())).document
    for uneven in (False, True):
        warm_up(["auto"], uneven=uneven)
    for name, document in documents.items():
        several, one = rate(document), rate(on_one_calendar(document))
        print(
            f"{name}: {several:,.0f} trials a second, {one:,.0f} on one calendar: {several / one:.2f}",
            flush=True,
        )


if __name__ == "__main__":
    main()
