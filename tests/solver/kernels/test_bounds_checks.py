"""With NUMBA_BOUNDSCHECK=1, as `.ci/run` sets it, the kernels' own instructions are checked too."""

import numba
import numpy as np
import pytest

from lowpeak.solver.kernels.vectors import LANES, lanes_above


def test_a_vector_that_passes_either_end_of_its_array_is_caught():
    read = numba.njit(boundscheck=True, _nrt=False)(lambda values, index: lanes_above(values, index, 0))
    values = np.ones(LANES + 1, np.int16)
    assert read(values, 1) == (1 << LANES) - 1
    for index in (-1, 2):
        with pytest.raises(IndexError):
            read(values, index)
