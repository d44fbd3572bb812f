"""Holds the search's claims against published records and against each other. Every count must be 0.

Each instance of the folder's tables of records is solved with fixed crews, where the cost is the makespan,
and with prices and limits. Runs go the way of a job: through a process of their own, and then the checker.
"""

import argparse
import sys
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from benchmarks.search.record_cases import Record, least_makespan, records_in
from lowpeak.service.planning.search_process import SearchProcess
from lowpeak.service.planning.solving import solve_project
from lowpeak.service.project.model import Project
from lowpeak.service.project.warnings import BOUND_WITHDRAWN, SEARCH_DIED, SEARCH_OVERRAN
from lowpeak.service.results.points import points_of, scheduled
from lowpeak.solver.searches.common.options import Options
from lowpeak.solver.warming import warm_up

FAULTS = ABOVE, BELOW, CONTRADICTION, CRASH, OVERRUN = (
    "bounds above a known cost",
    "makespans below a published bound",
    "seeds that contradict each other",
    "crashes",
    "overruns",
)
#: A run may take this long beyond its limit. The time includes set-up and the last shift.
LATITUDE_SECONDS = 0.1


@dataclass(frozen=True)
class Variant:
    name: str
    project: Project
    #: What the record's schedule costs at most: all of every crew, and its lateness. None if it has none.
    known_cost: int | None


def variants(record: Record) -> list[Variant]:
    """Prices follow the paper's recipe: a unit costs its availability, and a late period their sum."""
    fixed = record.project()
    crews = [int(resource.max or 0) for resource in fixed.resources]
    due = least_makespan(fixed) * 6 // 5
    cost = sum(crew * crew for crew in crews) + sum(crews) * max(0, (record.best_known or 0) - due)
    return [
        Variant("fixed", fixed, record.best_known),
        Variant("priced", record.project(1, due, sum(crews)), record.best_known and cost),
    ]


def faults_of(
    variant: Variant, record: Record, runs: list[Options], tally: Counter[str]
) -> Iterator[tuple[str, str]]:
    results = []
    for options in runs:
        seed = f"seed {options.seed}"
        tally["runs"] += 1
        try:
            with SearchProcess(options.algorithm) as process:
                (result,) = points_of(solve_project(variant.project, options, process=process))
        except Exception as error:
            yield CRASH, f"{seed}: {error!r}"
            continue
        bound, seconds = result["lower_bound"], result["search"]["seconds"]
        tally["proved optimal"] += result["status"] == "optimal"
        if SEARCH_DIED in result["warnings"]:
            yield CRASH, f"{seed}: its process died"
        if SEARCH_OVERRAN in result["warnings"] or seconds > options.time_limit + LATITUDE_SECONDS:
            yield OVERRUN, f"{seed}: {seconds} s"
        tally["proved infeasible"] += result["status"] == "infeasible"
        is_above = variant.known_cost is not None and (bound is None or bound > variant.known_cost)
        if BOUND_WITHDRAWN in result["warnings"] or is_above:
            yield ABOVE, f"{seed}: {result['status']}, {bound} against {variant.known_cost}"
        if found := scheduled(result):
            results.append(found)
            if record.is_infeasible or found["makespan"] < record.lower_bound:
                yield BELOW, f"{seed}: {found['makespan']} against {record.lower_bound or 'no schedule'}"
    tally["with a schedule"] += len(results)
    bounds, costs = [r["lower_bound"] for r in results], [r["cost"]["total"] for r in results]
    if results and max(bounds) > min(costs):
        yield CONTRADICTION, f"bounds {bounds}, costs {costs}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--sets", nargs="+", help="folders in it, such as j120; by default all")
    parser.add_argument("--seeds", type=int, nargs="+", default=[0, 1, 2])
    parser.add_argument("--time-limit", type=float, default=0.25)
    parser.add_argument("--algorithm", default="auto")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take only each Nth instance")
    given = parser.parse_args()
    runs = [Options(given.algorithm, given.time_limit, seed=seed, threads=2) for seed in given.seeds]
    records = records_in(given.folder, given.sets)[:: given.every]
    if not records:
        parser.error("The folder holds none of the instances that its tables list.")
    warm_up([given.algorithm], modal=True)
    tally, faults = Counter[str](), dict.fromkeys(FAULTS, 0)
    for record in records:
        for variant in variants(record):
            for fault, detail in faults_of(variant, record, runs, tally):
                faults[fault] += 1
                print(f"{record.name}, {variant.name}: {fault}: {detail}", flush=True)
    print(f"{len(records):,} instances: " + ", ".join(f"{count:,} {name}" for name, count in tally.items()))
    print(", ".join(f"{count} {name}" for name, count in faults.items()))
    sys.exit(any(faults.values()))


if __name__ == "__main__":
    main()
