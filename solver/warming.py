"""Compiles or loads kernels before a search, so that no time limit counts that.

Kernels come in batches, each compiled by running its stage on a sample. A name may end in `UNEVEN`.
"""

from collections.abc import Iterable
from dataclasses import replace

from lowpeak.solver.bounds.evident import least_capacities
from lowpeak.solver.garbage import freeze_what_is_loaded
from lowpeak.solver.model.network import build_network
from lowpeak.solver.model.problem import Activity, Limit, Link, Problem, Resource
from lowpeak.solver.model.schedule import Schedule
from lowpeak.solver.model.timing import relaxed_timing
from lowpeak.solver.searches.algorithms import run_of
from lowpeak.solver.searches.common.options import ALGORITHMS, Options
from lowpeak.solver.searches.common.search import Search

UNEVEN = "+uneven"
_warm: set[str] = set()


def warm_up(algorithms: Iterable[str] = ALGORITHMS, *, uneven: bool = False, placing: bool = False) -> None:
    """For any problem of that kind. Starts no lasting thread."""
    names = (name for algorithm in algorithms for name in _batches_of(algorithm, uneven))
    _warm_batches(names, uneven, placing)


def warm_up_for(problem: Problem, algorithm: str) -> None:
    """Only what this problem needs."""
    names = _batches_of(algorithm, problem.is_uneven)
    # Choosing takes a few milliseconds, which a warm worker need not spend.
    if algorithm == "auto" and not _warm.issuperset(_batch(name, problem.is_uneven) for name in names):
        from lowpeak.solver.searches.auto.stages import STAGES

        network = build_network(problem, relaxed_timing(problem))
        names = [kind.batch for kind in STAGES if kind.supports(problem, network)]
    _warm_batches(names, problem.is_uneven, problem.has_free_starts)


def preload(algorithm: str) -> None:
    """The part that needs no problem, for a caller that is still reading one."""
    if algorithm in ALGORITHMS and algorithm != "early-start":
        from lowpeak.solver.kernels.helpers import load_compiler

        run_of(algorithm)
        load_compiler()


def _batches_of(algorithm: str, uneven: bool) -> list[str]:
    if algorithm == "early-start":
        return []
    run_of(algorithm)  # So that no time limit counts its import.
    if algorithm != "auto":
        return [algorithm]
    from lowpeak.solver.searches.auto.stages import STAGES

    return [kind.batch for kind in STAGES if kind.takes_uneven or not uneven]


def _batch(name: str, uneven: bool) -> str:
    return name + UNEVEN if uneven else name


def _warm_batches(names: Iterable[str], uneven: bool, placing: bool) -> None:
    batches = [_batch(name, uneven) for name in dict.fromkeys(names)]
    if batches:
        # Helpers take batches from the end, so the long ones stand there.
        batches.insert(1, _batch("shifting", uneven))
        if placing:
            batches.append("placing")
    if cold := [batch for batch in batches if batch not in _warm]:
        from lowpeak.solver.kernels.helpers import run_batches

        run_batches("lowpeak.solver.warming", cold, _run_batch)
        freeze_what_is_loaded()


def _run_batch(batch: str) -> None:
    from lowpeak.solver.searches.auto.annealer import Annealer
    from lowpeak.solver.searches.auto.learners import Improver
    from lowpeak.solver.searches.auto.turn import Turn
    from lowpeak.solver.searches.common.floors import Floors
    from lowpeak.solver.searches.finishing.left_shift import shift_left

    name = batch.removesuffix(UNEVEN)
    crew = Resource("crew", 1, available=(Limit(20, 21, 0),) if batch.endswith(UNEVEN) else ())
    if name == "placing":
        from lowpeak.solver.searches.placing import run as placing
        from lowpeak.solver.searches.placing.settling import settle_starts

        search = _sample(replace(crew, unit_cost=0, period_cost=1), 200, planned=1)
        placing.run(search)
        settle_starts(search)
    elif name == "shifting":
        search = _sample(crew, 1)
        search.offer(Schedule(search.network.earliest), "early-start")
        shift_left(search)
        Floors(search).raise_bound()
    elif name in ALGORITHMS:
        run_of(name)(_sample(crew, 2500))
    else:
        search = _sample(crew, 50)
        earliest = search.network.earliest
        stage = (
            Annealer(search, least_capacities(search.network), earliest, 0)
            if name == "annealing"
            else Improver(search, Floors(search))
        )
        stage.run(Turn(search, search.options.time_limit, search.evaluations_left))
    _warm.add(batch)


def _sample(crew: Resource, evaluations: int, planned: int | None = None) -> Search:
    """No bound proves this one, so a search goes on until every kernel has been called."""
    activities = tuple(Activity(str(index), 2, {0: 5}, planned=planned) for index in range(4))
    sample = Problem(activities, (crew,), (Link(0, 1, 1),), due=7, tardiness_cost=9)
    return Search(sample, Options(time_limit=3600, max_evaluations=evaluations, threads=1))


if __name__ == "__main__":
    from lowpeak.solver.kernels.helpers import help_with

    help_with(_run_batch)
