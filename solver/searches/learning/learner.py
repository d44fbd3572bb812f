"""Loads a problem into the learner's memory, and reads schedules out of it."""

import mmap

import numpy as np

from lowpeak.solver.model.network import Ints, Rows, ints
from lowpeak.solver.searches.learning.encoding import Encoding, row_length
from lowpeak.solver.searches.learning.loop import EXHAUSTED, FOUND, begin, explore
from lowpeak.solver.searches.learning.state import BITS, NO_BUDGET, STATE, TOP, WORK_TICKS


class Learner:
    """Searches the schedules that end within `floors`, a row for each makespan, and keep to `ceilings`.

    One that `weighs_work` is slower at each step, and sooner shows that a tight budget cannot be kept.
    """

    def __init__(
        self, encoding: Encoding, floors: Ints, ceilings: Ints, *, weighs_work: bool = False
    ) -> None:
        # Mapped memory is zeroed page by page as it is touched, and most of it never is.
        self._state = state = np.frombuffer(mmap.mmap(-1, STATE.itemsize), STATE)[0]
        self._encoding, self._tasks = encoding, encoding.tasks
        self.horizon = horizon = len(floors) - 1
        tasks, network, calendars = encoding.tasks, encoding.network, encoding.problem.calendars
        windows, twins = tasks.windows(horizon), network.limit[tasks.twinned]
        ceilings = np.minimum(ceilings, tasks.greatest_capacities(horizon)[: len(ceilings)])
        least = np.r_[windows.earliest, calendars.periods(network.critical_path), floors[horizon], twins]
        most = np.r_[windows.latest, calendars.periods(horizon), ceilings, twins]
        # The kernels take it that every variable has a value left, and that each fits a literal.
        self.exhausted = bool((least > most).any())
        if self.exhausted:
            return
        state["tasks"], state["resources"], state["row"] = len(tasks), len(tasks.unit), row_length(horizon)
        self._fill(duration=windows.duration, unit=tasks.unit, changed=np.ones_like(tasks.unit))
        self._fill_rows(tasks.demands, "demand_begin", "demand_resource", "demand_amount")
        self._fill_rows(tasks.users, "user_begin", "user_task", "user_amount")
        self._fill_links(2 * len(least))
        self._fill_calendars()
        self._fill_prices()
        is_plain = not encoding.problem.is_uneven and calendars.period == 1
        state["weighs_work"] = weighs_work and is_plain and horizon < WORK_TICKS
        self._fill_bounds(least, most)
        state["events"] = state["propagated"] = state["bump"] = 1
        periods = np.arange(calendars.periods(horizon) + 1)
        last_times = np.minimum(
            horizon, calendars.at_each(calendars.period_calendar, periods * calendars.period)
        )
        begin(state, np.minimum(floors[last_times], ceilings + 1, order="C"))

    def _fill_links(self, views: int) -> None:
        groups = self._encoding.problem.alternatives
        links, alternatives, tables = self._encoding.ties.wiring(self.horizon)
        self._state["groups"] = len(groups)
        self._fill(
            tables=tables,
            link_begin=np.searchsorted(links.source, np.arange(views + 1)),
            link_view=links.target,
            link_step=links.step,
            link_table=links.table,
            alternative_begin=np.cumsum(ints([0, *map(len, groups)])),
            alternative_view=alternatives.source,
            alternative_step=alternatives.step,
            alternative_table=alternatives.table,
        )

    def _fill_calendars(self) -> None:
        calendars, row = self._tasks.calendars, row_length(self.horizon)
        calendar, count = np.divmod(np.arange(len(calendars) * row if len(calendars) > 1 else 0), row)
        own = calendars.before_each(calendar, count)
        self._fill(
            calendar=self._tasks.calendar * row,
            tick_at=calendars.at_each(calendar, count).clip(0, TOP),
            own_at=own,
            works=np.diff(own).clip(0),
        )

    def _fill_prices(self) -> None:
        problem, unpriced = self._encoding.problem, np.zeros(len(self._tasks), np.int64)
        self._fill(
            price=np.r_[unpriced, problem.tardiness_cost, ints(r.unit_cost for r in problem.resources)],
            free=np.r_[unpriced, TOP if problem.due is None else problem.due, self._encoding.network.owned],
        )
        self._state["budget"] = NO_BUDGET

    def _fill_bounds(self, least: Ints, most: Ints) -> None:
        values = np.column_stack((least, TOP - most)).ravel()
        bound = (np.arange(len(values)) << BITS) + values
        edges = np.cumsum(np.r_[0, (most - least + 1).repeat(2)])
        self._fill(bound=bound, first_slot=edges[:-1], slot_step=edges[:-1] - bound)
        self._state["slots"] = edges[-1]

    @property
    def conflicts(self) -> int:
        return int(self._state["conflicts"])

    def look_near(self, starts: Ints, makespan: int, capacities: Ints) -> None:
        tasks = self._tasks
        own, twins = tasks.own_starts(starts), self._encoding.network.limit[tasks.twinned]
        limits = tasks.windows(self.horizon).earliest[len(own) :]
        self._fill(
            guide=np.r_[own, limits, tasks.calendars.periods(makespan), capacities, twins].clip(0, TOP)
        )
        self._state["next_restart"] = 0

    def find(self, budget: int, pause: int) -> Ints | None:
        """The next schedule that costs at most `budget`, which must never rise from one call to the next.

        Gives up for now once `conflicts` has reached `pause`, or sooner if that is slow to come.
        """
        if self.exhausted:
            return None
        outcome = explore(self._state, pause, budget)
        self.exhausted = outcome == EXHAUSTED
        if outcome != FOUND:
            return None
        return self._tasks.starts_from(
            (self._state["bound"][: 2 * len(self._tasks) : 2] & TOP).astype(np.int64)
        )

    def _fill(self, **fields: Ints) -> None:
        for name, values in fields.items():
            self._state[name][: len(values)] = values

    def _fill_rows(self, rows: Rows, *names: str) -> None:
        self._fill(**dict(zip(names, rows, strict=True)))
