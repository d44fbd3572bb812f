"""The steps of a pass over a plain profile, as `uneven/serial.py` has them for an uneven one."""

import numpy as np

from lowpeak.solver.builders.grid import NARROW, grid_add, grid_first_fit
from lowpeak.solver.builders.serial import Profile, clear_profile
from lowpeak.solver.builders.steps import steps_add_load, steps_first_fit
from lowpeak.solver.builders.uneven.links import plain_gap
from lowpeak.solver.kernels.jit import inline_kernel
from lowpeak.solver.model.network import Ints, Rows


@inline_kernel
def begin_pass(profile: Profile, room: Ints, mirror: int, is_retry: bool) -> int:
    clear_profile(profile, room)
    return int(profile.extent.bits)


@inline_kernel
def end_pass(profile: Profile, bits: int, makespan: int) -> None:
    profile.extent.makespan = makespan


@inline_kernel
def ready_time(
    profile: Profile, links: Rows, starts: Ints, duration: Ints, activity: int, row: int, mirror: int
) -> int:
    ready, own, link = 0, profile.duration[np.uint64(row)], np.uint64(links.begin[np.uint64(activity)])
    while link < np.uint64(links.begin[np.uint64(activity + 1)]):
        other = np.uint64(links.index[link])
        ready = max(ready, starts[other] + plain_gap(links.value[link], duration[other], own))
        link += np.uint64(1)
    return ready


@inline_kernel
def ready_after(profile: Profile, code: int, start: int, finish: int, row: int, mirror: int) -> int:
    return start + plain_gap(code, finish - start, profile.duration[np.uint64(row)])


@inline_kernel
def first_fit(
    profile: Profile, bits: int, mirror: int, row: int, room: Ints, ready: int
) -> tuple[int, int, int]:
    duration = profile.duration[np.uint64(row)]
    if profile.uses_grid:
        guards = 0x80808080 if bits == NARROW else 0x80008000
        start = grid_first_fit(profile.grid, _packed(profile, bits, row), guards, duration, ready)
    else:
        start = steps_first_fit(profile.steps, profile.demands, row, duration, room, ready)
    return start, start, start + duration


@inline_kernel
def book(
    profile: Profile, bits: int, mirror: int, row: int, own: int, start: int, finish: int, sign: int
) -> None:
    if profile.uses_grid:
        grid_add(profile.grid, _packed(profile, bits, row), finish - start, start, sign)
        return
    demands = profile.demands
    for entry in range(demands.begin[row], demands.begin[row + 1]):
        steps_add_load(profile.steps, demands.index[entry], sign * demands.value[entry], start, finish)


@inline_kernel
def _packed(profile: Profile, bits: int, row: int) -> int:
    return row if bits == NARROW else len(profile.duration) + row
