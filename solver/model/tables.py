"""Tables with named fields. A kernel reads `table[row].field`, and Python `table["field"]`."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

Table = Any
Record = Any


def fields(whole: str, real: str = "") -> np.dtype[Any]:
    return np.dtype(
        [*((name, np.int64) for name in whole.split()), *((name, float) for name in real.split())]
    )


def new_table(kind: np.dtype[Any], rows: int, **columns: ArrayLike) -> Table:
    """A field that is not given is 0."""
    table = np.zeros(rows, kind)
    for name, column in columns.items():
        table[name] = column
    return table


def new_record(kind: np.dtype[Any]) -> Record:
    return new_table(kind, 1)[0]
