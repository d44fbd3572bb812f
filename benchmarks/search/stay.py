"""A planner's file paid by the stay, by the command: how near a short search comes to a long one."""

import argparse
from pathlib import Path

from benchmarks.search.command import solved_by_command
from lowpeak.solver.warming import warm_up


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("plan", type=Path)
    parser.add_argument("--limits", nargs="+", default=["40", "10", "1"], help="the longest first")
    parser.add_argument("--seed", default="0")
    given = parser.parse_args()
    warm_up(["auto"], uneven=True, placing=True)
    flags, costs = ["--pay", "stay", "--due-factor", "1.1", "--seed", given.seed], []
    for limit in given.limits:
        result, spent = solved_by_command(given.plan, *flags, "--time-limit", limit)
        costs.append(result["cost"]["total"])
        late = sum(each["kind"] == "start" for row in result["schedule"] for each in row["held_by"])
        print(
            f"{limit} s: {costs[-1]:,}, {costs[-1] / costs[0] - 1:+.2%}; gap {result['gap']:.1%}; "
            f"{late} left late; {result['search']['seconds']:.1f} s of search, {spent}",
            flush=True,
        )


if __name__ == "__main__":
    main()
