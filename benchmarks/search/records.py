"""The finish that `level` finds, against the best known and the commercial solvers' published runs."""

import argparse
from collections import Counter
from pathlib import Path
from statistics import mean

from benchmarks.search.peer import cp_sat_with_lags
from benchmarks.search.record_cases import PEERS, records_in
from lowpeak.service.planning.solving import solve_project
from lowpeak.service.results.points import points_of
from lowpeak.solver.searches.common.options import Options
from lowpeak.solver.warming import warm_up


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="with the tables of records")
    parser.add_argument("set", help="a folder in it, such as j120")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take only each Nth instance")
    parser.add_argument("--first", type=int, default=0, help="how many instances to skip before that")
    parser.add_argument("--time-limit", type=float, default=10.0)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument(
        "--peer", type=float, metavar="SECONDS", help="of CP-SAT, as the best known of .sch files"
    )
    given = parser.parse_args()
    if not (records := records_in(given.folder, [given.set])[given.first :: given.every]):
        parser.error(f"The tables list no such instance of {given.set}.")
    warm_up(["auto"], modal=True)
    options, excesses = Options(time_limit=given.time_limit, threads=2, seed=given.seed), []
    statuses = Counter[str]()
    for record in records:
        # The makespan of a result is the checker's recount.
        (result,) = points_of(solve_project(record.project(), options, kind="level"))
        makespan, best = result["makespan"], record.best_known
        if given.peer and (found := cp_sat_with_lags(record.path, given.peer, 2).trace):
            best = found[-1][1]
        statuses[result["status"] + (" where one is known" if best and not makespan else "")] += 1
        if makespan and best:
            excesses.append(makespan / best - 1)
        known = "none" if record.is_infeasible else best
        print(f"{record.name}: {makespan} against {known}, {result['status']}", flush=True)
    print(", ".join(f"{count} {status}" for status, count in statuses.items()))
    counts = (sum(e < 0 for e in excesses), excesses.count(0), sum(e > 0 for e in excesses))
    print(
        f"lowpeak: {mean(excesses or [0]):+.2%} on the best known; "
        f"below on {counts[0]}, level on {counts[1]}, above on {counts[2]}"
    )
    for peer in PEERS:
        if all(peer in record.peers for record in records):
            print(f"{peer}: {mean(r.peers[peer] / r.best_known - 1 for r in records if r.best_known):+.2%}")


if __name__ == "__main__":
    main()
