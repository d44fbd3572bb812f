"""What an 80% sure date costs, against the best of eight earlier deadlines. The peer counts the chances."""

import argparse
import json
from pathlib import Path
from statistics import mean
from typing import Any

from benchmarks.uncertainty.peer import plain_finishes
from lowpeak.service.planning.checks import critical_path_of
from lowpeak.service.planning.solving import solve_project
from lowpeak.service.results.points import cheapest_point
from lowpeak.service.results.records import Scheduled
from lowpeak.service.validation.loading import load_project
from lowpeak.solver.searches.common.options import Options

CONFIDENCE, DEADLINE, DATES, RUNS = 0.8, 1.47, 8, 4000
SPREAD = {"min": 0.8, "max": 1.5, "correlation": 0.5}


def solved(document: dict[str, Any], seconds: float) -> Scheduled | None:
    return cheapest_point(solve_project(load_project(document), Options(time_limit=seconds, runs=1)))


def cost_of(result: Scheduled) -> float:
    return float(result["cost"]["total"])


def chance_of(document: dict[str, Any], result: Scheduled) -> float:
    starts = {entry["id"]: entry["start"] for entry in result["schedule"]}
    finishes = plain_finishes(
        load_project(document | {"uncertainty": SPREAD}), starts, result["capacities"], RUNS
    )
    return sum(finish <= int(document["deadline"]) for finish in finishes) / RUNS


def baseline(document: dict[str, Any], seconds: float) -> tuple[float | None, bool]:
    """The least sure cost, and whether it is the certain answer's. The dates go down to the critical path."""
    deadline, path = document["deadline"], critical_path_of(load_project(document))
    certain = solved(document, seconds)
    if certain and chance_of(document, certain) >= CONFIDENCE:
        return cost_of(certain), True
    dates = (deadline - (deadline - path) * step // DATES for step in range(1, DATES + 1))
    results = sorted(filter(None, (solved(document | {"deadline": d}, seconds) for d in dates)), key=cost_of)
    return next((cost_of(each) for each in results if chance_of(document, each) >= CONFIDENCE), None), False


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="of project JSON")
    parser.add_argument("--time-limit", type=float, default=10.0)
    parser.add_argument("--each-date", type=float, default=1.25, help="the seconds for each earlier deadline")
    parser.add_argument("--every", type=int, default=1)
    parser.add_argument("--first", type=int, default=0)
    given = parser.parse_args()
    changes, where_unsure, chances = [], [], []
    for file in sorted(given.folder.glob("*.json"))[given.first :: given.every]:
        document = json.loads(file.read_text())
        document["deadline"] = int(DEADLINE * critical_path_of(load_project(document)))
        cost, is_sure_already = baseline(document, given.each_date)
        ours = solved(document | {"uncertainty": SPREAD, "confidence": CONFIDENCE}, given.time_limit)
        if ours is None or cost is None:
            print(
                f"{file.stem}: {'we find' if ours is None else 'the baseline finds'} nothing sure", flush=True
            )
            continue
        changes.append(cost_of(ours) / cost - 1)
        chances.append(chance_of(document, ours))
        where_unsure += [] if is_sure_already else changes[-1:]
        kind = "the certain answer's" if is_sure_already else "the baseline's"
        print(f"{file.stem}: {chances[-1]:.1%} sure, for {changes[-1]:+.1%} on {kind} {cost:.0f}", flush=True)
    print(
        f"Of {len(changes)}, the worst is {max(changes):+.1%} and the least chance {min(chances):.1%}. "
        f"Where the certain answer is not sure enough ({len(where_unsure)}): {mean(where_unsure):+.1%}."
    )


if __name__ == "__main__":
    main()
