"""The steps of a pass, each for a plain profile or an uneven one."""

import inspect
from typing import Any

from lowpeak.solver.builders.modal import plain
from lowpeak.solver.builders.serial import Profile
from lowpeak.solver.builders.uneven import serial as uneven
from lowpeak.solver.builders.uneven.profile import UnevenProfile
from lowpeak.solver.kernels.jit import by_first_argument, inner_kernel


def _step(name: str) -> Any:
    """The uneven steps are too large to copy into two callers: that would double the time to compile."""
    called = inner_kernel(inspect.unwrap(getattr(uneven, name)))
    return by_first_argument({Profile: getattr(plain, name), UnevenProfile: called})


begin_pass, end_pass, ready_time, ready_after, first_fit, book = map(
    _step, ("begin_pass", "end_pass", "ready_time", "ready_after", "first_fit", "book")
)
