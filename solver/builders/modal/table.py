"""The modes as kernels read them, and the running sums of those that are chosen."""

from typing import NamedTuple

import numpy as np

from lowpeak.solver.kernels.arithmetic import ceil_div
from lowpeak.solver.kernels.jit import inline_kernel, inner_kernel, lean_kernel
from lowpeak.solver.kernels.random import Random, below
from lowpeak.solver.model.mode_rows import ModeRows
from lowpeak.solver.model.network import Floats, Ints, Rows, ints, row_of_each, rows_of_amounts
from lowpeak.solver.model.problem import NEVER
from lowpeak.solver.model.tables import Record, Table, fields, new_record, new_table

_ROW = fields("duration latest", "cost")
#: Of a resource that is used up. `most` is in units of demand, and `weight` makes an excess about one for
#: each mode that would have to change.
_STOCK = fields("unit owned most", "price weight")
#: `over` is the excess as a whole number, which rounding cannot leave a trace in.
_SUMS = fields("over", "outlay excess")


class ModeTable(NamedTuple):
    #: By activity, its first row; and then the count of rows.
    first: Ints
    rows: Table
    #: By row: resource and amount, of the most that it holds at once and of what it uses up.
    needs: Rows
    uses: Rows
    #: By resource.
    stocks: Table
    #: The activities that have more than one row.
    flexible: Ints
    #: Whether any mode costs money, by itself or by what it uses up.
    is_priced: bool


class Choice(NamedTuple):
    """One thread's modes. Only `switch` changes it."""

    #: By activity.
    rows: Ints
    #: By resource.
    totals: Ints
    sums: Record


def new_mode_table(modes: ModeRows | None) -> ModeTable:
    """With no modes it is empty."""
    if modes is None:
        none = rows_of_amounts(())
        return ModeTable(ints([0]), new_table(_ROW, 0), none, none, new_table(_STOCK, 0), ints([]), False)
    rows, resources = modes.flat.activities, modes.flat.resources
    uses = rows_of_amounts([row.uses for row in rows])
    return ModeTable(
        first=modes.first,
        rows=new_table(
            _ROW,
            len(rows),
            duration=modes.recount.duration,
            latest=modes.latest,
            cost=[float(row.cost) for row in rows],
        ),
        needs=rows_of_amounts([row.needs for row in rows]),
        uses=uses,
        stocks=new_table(
            _STOCK,
            len(resources),
            unit=[r.unit for r in resources],
            owned=[r.owned for r in resources],
            most=[1 << 62 if r.max is None else min(r.max * r.unit, NEVER << 12) for r in resources],
            price=[float(r.unit_cost) for r in resources],
            weight=1 / _mean_uses(uses, len(resources)),
        ),
        flexible=np.flatnonzero(np.diff(modes.first) > 1).astype(np.int64),
        is_priced=any(row.cost or any(resources[index].unit_cost for index in row.uses) for row in rows),
    )


def _mean_uses(uses: Rows, resources: int) -> Floats:
    total, count = np.bincount(uses.index, uses.value, resources), np.bincount(uses.index, None, resources)
    return np.maximum(1, total / np.maximum(1, count))


def new_choice(table: ModeTable) -> Choice:
    """Each activity has its first row."""
    choice = Choice(table.first[:-1].copy(), np.zeros(len(table.stocks), np.int64), new_record(_SUMS))
    _count_all(table, choice)
    return choice


def dearest_outlay(table: ModeTable) -> float:
    """No choice of modes costs more."""
    return float(_row_prices(table).sum() + table.stocks["price"].sum())


def price_spread(table: ModeTable) -> float:
    """What all activities cost more in their dearest modes than in their cheapest."""
    prices, firsts = _row_prices(table), table.first[:-1]
    return float((np.maximum.reduceat(prices, firsts) - np.minimum.reduceat(prices, firsts)).sum())


def _row_prices(table: ModeTable) -> Floats:
    """With nothing owned."""
    uses, stocks = table.uses, table.stocks[table.uses.index]
    used = np.bincount(row_of_each(uses), uses.value * stocks["price"] / stocks["unit"], len(table.rows))
    prices: Floats = table.rows["cost"] + used
    return prices


@lean_kernel
def _count_all(table: ModeTable, choice: Choice) -> None:
    for row in choice.rows:
        _count(table, choice, row, 1)


@lean_kernel
def choose(table: ModeTable, choice: Choice, rows: Ints) -> None:
    for activity in range(len(rows)):
        if rows[activity] != choice.rows[activity]:
            switch(table, choice, activity, rows[activity])


@inner_kernel
def switch(table: ModeTable, choice: Choice, activity: int, row: int) -> None:
    _count(table, choice, choice.rows[activity], -1)
    _count(table, choice, row, 1)
    choice.rows[activity] = row
    if not choice.sums.over:
        choice.sums.excess = 0.0


@inline_kernel
def _count(table: ModeTable, choice: Choice, row: int, sign: int) -> None:
    sums, uses = choice.sums, table.uses
    sums.outlay += sign * table.rows[row].cost
    for entry in range(uses.begin[row], uses.begin[row + 1]):
        resource = uses.index[entry]
        stock, before = table.stocks[resource], choice.totals[resource]
        after = choice.totals[resource] = before + sign * uses.value[entry]
        if stock.price:
            sums.outlay += stock.price * (_bought(stock, after) - _bought(stock, before))
        over = max(0, after - stock.most) - max(0, before - stock.most)
        sums.over += over
        sums.excess += stock.weight * over


@inline_kernel
def _bought(stock: Record, total: int) -> int:
    return int(max(stock.owned, total if stock.unit == 1 else ceil_div(total, stock.unit)))


@inline_kernel
def other_row(table: ModeTable, activity: int, row: int, random: Random) -> int:
    """Of an activity that is flexible."""
    first = table.first[activity]
    other = first + below(random, table.first[activity + 1] - first - 1)
    return int(other + (other >= row))


@inline_kernel
def fits(table: ModeTable, row: int, room: Ints) -> bool:
    needs = table.needs
    for entry in range(needs.begin[row], needs.begin[row + 1]):
        if needs.value[entry] > room[needs.index[entry]]:
            return False
    return True


@inline_kernel
def make_room_for(table: ModeTable, row: int, unit: Ints, room: Ints) -> None:
    needs = table.needs
    for entry in range(needs.begin[row], needs.begin[row + 1]):
        resource = needs.index[entry]
        if needs.value[entry] > room[resource]:
            room[resource] = ceil_div(needs.value[entry], unit[resource]) * unit[resource]
