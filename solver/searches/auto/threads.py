"""Shares the threads among the stages. Each thread has a rota of stages, which take turns."""

import math
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from threading import Event

from lowpeak.solver.model.arithmetic import ceil_div
from lowpeak.solver.searches.auto.turn import Stage, Turn
from lowpeak.solver.searches.common.search import Search

#: Turns start short, so that an easy problem ends at once, and grow with the time spent.
SHORTEST_TURN, LONGEST_TURN = 0.002, 0.05
#: The same in evaluations, times the number of activities.
LEAST_WORK, MOST_WORK = 10_000, 400_000


@dataclass
class Seat:
    stage: Stage
    #: The stage's weight among those of its rota.
    share: float
    #: The part of the whole budget that passes before its first turn.
    opens: float = 0.0
    #: The part after which it has no more, once there is a schedule.
    closes: float = math.inf
    spent: float = 0.0

    def is_open(self, progress: float, has_schedule: bool) -> bool:
        return self.opens <= progress and (progress < self.closes or not has_schedule)


Rota = Sequence[Seat]


def run_threads(search: Search, rotas: Sequence[Rota]) -> None:
    with ThreadPoolExecutor(max(1, min(len(rotas), search.options.cores) - 1), "search") as pool:
        if not search.is_repeatable:
            _run_freely(search, rotas, pool)
        else:
            _run_in_step(search, rotas, pool)


def _run_freely(search: Search, rotas: Sequence[Rota], pool: ThreadPoolExecutor) -> None:
    ended = Event()

    def run(rota: Rota) -> None:
        try:
            while not (search.finished or ended.is_set()):
                began = search.seconds
                turn = Turn(search, began + min(LONGEST_TURN, max(SHORTEST_TURN, began / 16)))
                seat = _next_seat(rota, turn)
                search.count(_take_turn(seat, turn))
                seat.stage.report()
                seat.spent += search.seconds - began
        finally:
            # One thread's failure must not leave the others to run out the time.
            ended.set()

    others = [pool.submit(run, rota) for rota in rotas[1:]]
    run(rotas[0])
    for other in others:
        other.result()


def _run_in_step(search: Search, rotas: Sequence[Rota], pool: ThreadPoolExecutor) -> None:
    """Stages report between rounds and in a fixed order, so it cannot matter which thread is faster."""
    count = len(search.network.duration)
    while not search.finished:
        work = min(MOST_WORK, max(LEAST_WORK, search.evaluations * count // 16))
        each = max(1, min(work // count, search.evaluations_left // len(rotas)))
        turn = Turn(search, search.options.time_limit, each)
        seats = [_next_seat(rota, turn) for rota in rotas[: search.evaluations_left]]
        each_core = ceil_div(len(seats), search.options.cores)
        own, *rest = (seats[first : first + each_core] for first in range(0, len(seats), each_core))
        others = [pool.submit(_take_turns, theirs, turn) for theirs in rest]
        made = [*_take_turns(own, turn), *(count for other in others for count in other.result())]
        for seat, evaluations in zip(seats, made, strict=True):
            search.count(min(evaluations, search.evaluations_left))
            seat.stage.report()
            seat.spent += max(each, evaluations)


def _take_turns(seats: Sequence[Seat], turn: Turn) -> list[int]:
    return [_take_turn(seat, turn) for seat in seats]


def _take_turn(seat: Seat, turn: Turn) -> int:
    with turn.search.ledger.timing(seat.stage.name):
        return seat.stage.run(turn)


def _next_seat(rota: Rota, turn: Turn) -> Seat:
    progress, has_schedule = turn.search.progress, turn.search.cost is not None
    ready = (seat for seat in rota if seat.is_open(progress, has_schedule) and seat.stage.is_ready)
    return min(ready, key=lambda seat: seat.spent / seat.share)
