"""How soon real projects are proved optimal, beside a plain CP-SAT model in the same run."""

import argparse
import random
import time
from dataclasses import replace
from pathlib import Path

from benchmarks.search.calendars import WEEK, holidays
from benchmarks.search.cases import read_problem
from benchmarks.search.peer import plain_cp_sat
from lowpeak.service.planning.compilation import compile_project
from lowpeak.service.project import exact_json
from lowpeak.service.validation.loading import load_project
from lowpeak.solver.model.problem import Problem
from lowpeak.solver.model.timing import relaxed_timing
from lowpeak.solver.searches.common.options import Options
from lowpeak.solver.solve import solve
from lowpeak.solver.warming import warm_up

THREADS = 2


def on_three_calendars(path: Path, seed: int) -> Problem:
    """Each activity works five, six or seven days a week, at random. It is due at 1.1 critical paths."""
    document, draw = exact_json.loads(path.read_bytes()), random.Random(f"{path.stem} {seed}")
    document["calendar"] = {"start": "2027-03-01", "period": "hour", "holidays": holidays(draw)}
    document["calendars"] = {"six": {"week": WEEK[:6], "holidays": holidays(draw)}, "seven": {"week": WEEK}}
    for activity in document["activities"]:
        activity["calendar"] = draw.choice([None, "six", "seven"])
    problem = compile_project(load_project(document)).problem
    return replace(problem, deadline=int(1.1 * relaxed_timing(problem).critical_path))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="of project JSON")
    parser.add_argument("--time-limit", type=float, default=1.0)
    parser.add_argument("--seed", type=int, default=0)
    given = parser.parse_args()
    for uneven in (False, True):
        warm_up(["auto"], uneven=uneven)
    options = Options(time_limit=given.time_limit, threads=THREADS, seed=given.seed)
    proved, leads = [], []
    for path in sorted(given.folder.glob("*.json")):
        problem, _ = read_problem(path)
        ours, uneven_one = solve(problem, options), solve(on_three_calendars(path, given.seed), options)
        began = time.perf_counter()
        peer = plain_cp_sat(problem, given.time_limit, THREADS)
        peer_seconds = time.perf_counter() - began
        peer_cost = peer.trace[-1][1] if peer.trace else float("inf")
        if ours.cost is None or ours.lower_bound > peer_cost or peer.bound > ours.cost:
            raise RuntimeError(f"On {path.name}, one solver's bound is above the other's cost.")
        proved.append((ours.status == "optimal", peer.bound == peer_cost, uneven_one.status == "optimal"))
        if peer.bound == peer_cost:
            leads.append(ours.seconds - peer_seconds)
        print(
            f"{path.stem}: gap {1 - ours.lower_bound / ours.cost:5.1%} "
            f"in {ours.seconds:.2f} s; CP-SAT {1 - peer.bound / peer_cost:5.1%} in {peer_seconds:.2f} s; "
            f"on three calendars {uneven_one.status} in {uneven_one.seconds:.2f} s",
            flush=True,
        )
    by_us, by_peer, on_three = map(sum, zip(*proved, strict=True))
    print(f"Of {len(proved)}, {by_us} proved; CP-SAT {by_peer}, and at most {max(leads):.2f} s sooner")
    print(f"On three calendars, {on_three} proved")


if __name__ == "__main__":
    main()
