"""Problems with modes or maximum lags: the default search in 1 s, beside a plain CP-SAT model in 10 s.

A folder of records gives its instances as resource investment, with deadlines of 1.1 to 1.7 times the least
makespan in turn. A folder of project JSON gives each with crews of half to twice the planned size.
"""

import argparse
import json
from collections.abc import Iterator
from decimal import Decimal
from itertools import cycle
from pathlib import Path
from statistics import mean

from benchmarks.search.peer import cp_sat_with_modes
from benchmarks.search.record_cases import records_in
from lowpeak.service.planning.adjustments import Adjustments, adjust
from lowpeak.service.planning.compilation import compile_project
from lowpeak.service.project.model import Project
from lowpeak.service.validation.loading import load_project
from lowpeak.solver.searches.common.options import Options
from lowpeak.solver.solve import solve
from lowpeak.solver.warming import warm_up

THREADS = 2
DEADLINE_FACTORS = (1.1, 1.3, 1.5, 1.7, 1.2, 1.4, 1.6)
CREW = {"min": Decimal("0.5"), "max": 2}
#: The real projects count hours, and do not say so. Eight make a day.
IN_HOURS = {"period_minutes": 60}


def real_projects(folder: Path) -> Iterator[tuple[str, Project]]:
    for path in sorted(folder.glob("*.json")):
        document = json.loads(path.read_text(), parse_float=Decimal) | IN_HOURS
        yield path.stem, load_project(adjust(document, Adjustments(crew=CREW)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("sets", nargs="*", help="of records, such as mmlib50")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take only each Nth instance")
    parser.add_argument("--first", type=int, default=0, help="how many instances to skip before that")
    parser.add_argument("--limits", type=float, nargs=2, default=[1, 10], help="ours, and CP-SAT's")
    given = parser.parse_args()
    taken = slice(given.first, None, given.every)
    records = zip(records_in(given.folder, given.sets)[taken], cycle(DEADLINE_FACTORS), strict=False)
    cases = [(f"{r.name} at {factor}", r.investment(factor)) for r, factor in records]
    warm_up(["auto"], modal=True)
    options, ratios, against_own = Options(time_limit=given.limits[0], threads=THREADS), [], []
    for name, project in cases or list(real_projects(given.folder))[taken]:
        problem = compile_project(project, with_choices=True).problem
        ours, peer = solve(problem, options), cp_sat_with_modes(problem, given.limits[1], THREADS)
        peer_cost = peer.trace[-1][1] if peer.trace else float("inf")
        if ours.cost is None or ours.lower_bound > peer_cost or peer.bound > ours.cost:
            raise RuntimeError(f"On {name}, one solver's bound is above the other's cost.")
        ratios.append(ours.cost / peer_cost)
        line = f"{name}: {ours.cost} against {peer_cost}, {ratios[-1] - 1:+.1%}, in {ours.seconds:.2f} s"
        if not cases:
            against_own.append(ours.cost / (solve(problem.in_modes({}), options).cost or 1))
            line += f"; {against_own[-1] - 1:+.1%} on crews as planned"
        print(line, flush=True)
    _summarise("CP-SAT", ratios)
    if against_own:
        _summarise("crews as planned", against_own)


def _summarise(peer: str, ratios: list[float]) -> None:
    """A ratio of 0 stands for no schedule from the peer."""
    print(
        f"Against {peer}: cheaper on {sum(r < 1 for r in ratios)}, level on {ratios.count(1)}, dearer on "
        f"{sum(r > 1 for r in ratios)} of {len(ratios)}; mean {mean(r for r in ratios if r) - 1:+.2%}, "
        f"worst {max(ratios) - 1:+.2%}; it found none on {ratios.count(0)}"
    )


if __name__ == "__main__":
    main()
