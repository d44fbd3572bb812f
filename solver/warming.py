"""Compiles or loads kernels before a search, so that no time limit counts that.

Kernels come in batches, each compiled by running its stage on a sample.
A batch's name may end in `UNEVEN`, `MODAL` or both.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from itertools import takewhile

from lowpeak.solver.bounds.evident import least_capacities
from lowpeak.solver.garbage import freeze_what_is_loaded
from lowpeak.solver.model.network import ints
from lowpeak.solver.model.problem import Activity, Limit, Link, Mode, Problem, Resource
from lowpeak.solver.model.schedule import Schedule
from lowpeak.solver.model.uncertainty import Spread, Uncertainty, Wish
from lowpeak.solver.searches.algorithms import run_of
from lowpeak.solver.searches.common.options import ALGORITHMS, Options
from lowpeak.solver.searches.common.search import Search

UNEVEN, MODAL = "+uneven", "+modal"
#: The batches that have kernels of their own for modes.
_WITH_MODES = ("annealing", "mbs-maea", "ga", "placing", "shifting")
SIMULATION = "simulation"
_OF_A_LARGE_PLAN = ("annealing" + UNEVEN, "shifting" + UNEVEN, "placing", "learning")
_warm: set[str] = set()


def warm_up(
    algorithms: Iterable[str] = ALGORITHMS,
    *,
    uneven: bool = False,
    placing: bool = False,
    modal: bool = False,
) -> None:
    """For any problem of that kind. Starts no lasting thread."""
    names = (name for algorithm in algorithms for name in _batches_of(algorithm))
    _warm_batches(names, uneven, placing, modal)


def warm_up_simulation() -> None:
    """With the search for a surer schedule."""
    _run_batches([SIMULATION])


def warm_up_for(problem: Problem, algorithm: str, *, is_uncertain: bool = False) -> None:
    """Only what this problem needs."""
    if is_uncertain:
        warm_up_simulation()
    if problem.is_modal or problem.max_lags:
        # Its modes may leave any ordinary problem, and a plain one even of an uneven problem with parts.
        always_uneven = len(problem.calendars) > 1 or any(r.available for r in problem.resources)
        for uneven in {always_uneven, problem.is_uneven}:
            warm_up([algorithm], uneven=uneven, placing=problem.has_free_starts, modal=True)
        return
    names = _batches_of(algorithm)
    # Choosing takes a few milliseconds, which a warm worker need not spend.
    if algorithm == "auto" and not _warm.issuperset(_batch(name, problem.is_uneven) for name in names):
        from lowpeak.solver.searches.auto.stages import STAGES, may_need

        names = [kind.batch for kind in STAGES if may_need(kind, problem)]
    _warm_batches(names, problem.is_uneven, problem.has_free_starts, modal=False)


def preload(algorithm: str, is_wanted: Callable[[], bool]) -> None:
    """The part that needs no problem, for a caller that is still reading one, until it `is_wanted`.

    A plan that is slow to read is a large one from a planning tool, so it has calendars and planned starts.
    """
    if algorithm in ALGORITHMS and algorithm != "early-start":
        from lowpeak.solver.kernels.helpers import load_compiler

        run_of(algorithm)
        load_compiler()
    if algorithm == "auto":
        from lowpeak.solver.loading import unless_it_compiles

        with unless_it_compiles():
            for batch in takewhile(lambda _: not is_wanted(), _OF_A_LARGE_PLAN):
                _run_batch(batch)
        freeze_what_is_loaded()


def _batches_of(algorithm: str) -> list[str]:
    if algorithm == "early-start":
        return []
    run_of(algorithm)  # So that no time limit counts its import.
    if algorithm != "auto":
        return [algorithm]
    from lowpeak.solver.searches.auto.stages import STAGES

    return [kind.batch for kind in STAGES]


def _batch(name: str, uneven: bool) -> str:
    """The learner has the same kernels for every problem."""
    return name + UNEVEN if uneven and name != "learning" else name


def _warm_batches(names: Iterable[str], uneven: bool, placing: bool, modal: bool) -> None:
    batches = [_batch(name, uneven) for name in dict.fromkeys(names)]
    if batches:
        # Helpers take batches from the end, so the long ones stand there.
        batches.insert(1, _batch("shifting", uneven))
        if placing:
            batches.append("placing")
        if modal:
            with_modes = [batch + MODAL for batch in batches if batch.partition("+")[0] in _WITH_MODES]
            batches = with_modes[:1] + batches + with_modes[1:]
    _run_batches(batches)


def _run_batches(batches: Iterable[str]) -> None:
    if cold := [batch for batch in batches if batch not in _warm]:
        from lowpeak.solver.kernels.helpers import run_batches

        run_batches("lowpeak.solver.warming", cold, _run_batch)
        freeze_what_is_loaded()


def _run_batch(batch: str) -> None:
    from lowpeak.solver.searches.auto.annealer import Annealer
    from lowpeak.solver.searches.auto.learners import Improver
    from lowpeak.solver.searches.auto.mode_annealer import ModeAnnealer
    from lowpeak.solver.searches.auto.turn import Turn
    from lowpeak.solver.searches.common.floors import Floors
    from lowpeak.solver.searches.finishing.left_shift import shift_left
    from lowpeak.solver.searches.finishing.own_modes import restore_own_modes
    from lowpeak.solver.searches.finishing.plain_shift import plain_shift
    from lowpeak.solver.searches.learning.encoding import Encoding

    name, sample = batch.partition("+")[0], partial(_sample, is_modal=MODAL in batch)
    crew = Resource("crew", 1, available=(Limit(20, 21, 0),) if UNEVEN in batch else ())
    if name == SIMULATION:
        _simulate(sample(crew, 1))
    elif name == "placing":
        from lowpeak.solver.searches.placing import run as placing
        from lowpeak.solver.searches.placing.settling import settle_modes, settle_starts

        search = sample(replace(crew, unit_cost=0, period_cost=1), 200, planned=1)
        placing.run(search)
        search.prefer(Schedule(search.early_starts, {3: 1} if search.modes else {}), "")
        (settle_starts if search.modes is None else settle_modes)(search)
        off_plan = _sample(crew, 1, planned=1)
        off_plan.offer(Schedule(ints(range(0, 8, 2))), "")
        settle_starts(off_plan)
    elif name == "shifting" and MODAL in batch:
        search = sample(crew, 1)
        search.offer(Schedule(search.early_starts, {3: 1}), "early-start")
        restore_own_modes(search)
    elif name == "shifting":
        search = _sample(crew, 1)
        search.offer(Schedule(search.network.earliest), "early-start")
        shift_left(search)
        plain_shift(search, Schedule(search.network.earliest), least_capacities(search.network))
        Floors(search).raise_bound()
    elif name in ALGORITHMS:
        run_of(name)(sample(crew, 2500))
    else:
        search = sample(crew, 50)
        kind = Annealer if search.modes is None else ModeAnnealer
        stage = (
            kind(search, least_capacities(search.network), Schedule(search.early_starts), 0)
            if name == "annealing"
            else Improver(search, Floors(search), Encoding(search))
        )
        stage.run(Turn(search, search.options.time_limit, search.evaluations_left))
    _warm.add(batch)


def _simulate(search: Search) -> None:
    from lowpeak.solver.searches.sure.pool import Pool
    from lowpeak.solver.searches.sure.rounds import run_rounds

    wish = Wish(Uncertainty((Spread(0.5, 2),)), 0.8, None)
    pool = Pool(search.problem, wish, search.options, None, None)
    pool.offer(Schedule(search.early_starts), "early-start")
    run_rounds(pool)


def _sample(
    crew: Resource, evaluations: int, planned: int | None = None, *, is_modal: bool = False
) -> Search:
    """No bound proves this one, so a search goes on until every kernel has been called."""
    others = (Mode(3, {0: 3}),) * is_modal
    activities = tuple(
        Activity(str(index), 2, {0: 5}, planned=planned, other_modes=others) for index in range(4)
    )
    sample = Problem(activities, (crew,), (Link(0, 1, 1),), due=7, tardiness_cost=9)
    return Search(sample, Options(time_limit=3600, max_evaluations=evaluations, threads=1))


if __name__ == "__main__":
    from lowpeak.solver.kernels.helpers import help_with

    help_with(_run_batch)
