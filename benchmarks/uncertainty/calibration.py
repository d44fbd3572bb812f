"""Fits `typical` to finished projects, and says by cross-validation how well such a fit holds on others."""

import argparse
import json
import random
from decimal import Decimal
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from lowpeak.service.planning.compilation import compile_project
from lowpeak.service.project.uncertainty import TYPICAL, Spread
from lowpeak.service.validation.loading import load_project
from lowpeak.solver.model import uncertainty as model
from lowpeak.solver.model.network import Floats, ints
from lowpeak.solver.model.timing import early_starts
from lowpeak.solver.simulation.simulator import Simulator
from lowpeak.solver.simulation.sizes import Sample

LEVELS = np.array([0.1, 0.5, 0.8, 0.9])
GRID = [
    Spread(Decimal(low) / 100, Decimal(high) / 100, Decimal(correlation) / 10)
    for low, high, correlation in product(range(50, 95, 5), range(120, 210, 10), (2, 4, 6, 8))
]
FOLDS, SHUFFLES, RUNS = 6, 200, 1000


def ends_by(tracked: dict[str, Any], spreads: list[Spread]) -> Floats:
    """By spread, whether the project really ended by each percentile. Only its links count, not its crews."""
    problem = compile_project(load_project({"deadline": 0, "activities": tracked["activities"]})).problem
    starts, rows = ints(early_starts(problem)), []
    for low, high, correlation in spreads:
        each = (model.Spread(float(low), float(high)),) * len(starts)
        simulator = Simulator(problem, model.Uncertainty(each, float(correlation)), 0)
        finishes = simulator.simulate(simulator.policy_of(starts), Sample((0,), RUNS)).finishes
        rows.append([tracked["actual_finish"] <= finishes.quantile(level) for level in LEVELS])
    return np.array(rows, float)


def fitted(ended: Floats) -> int:
    """The spread whose shares are nearest to their levels, each miss counted in its standard errors."""
    return int((((ended.mean(axis=0) - LEVELS) ** 2) / (LEVELS * (1 - LEVELS))).sum(axis=1).argmin())


def shares_text(shares: Floats) -> str:
    return ", ".join(
        f"{share:.0%} by the P{100 * level:.0f}" for share, level in zip(shares, LEVELS, strict=True)
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "tracked", type=Path, help="a line of JSON for each project: `activities`, `actual_finish`"
    )
    lines = parser.parse_args().tracked.read_text().splitlines()
    ended = np.array([ends_by(json.loads(line), [*GRID, TYPICAL]) for line in lines])
    ended, typical = ended[:, :-1], ended[:, -1]
    draw, held_out = random.Random(0), []
    for _ in range(SHUFFLES):
        order = draw.sample(range(len(ended)), len(ended))
        for fold in (order[first::FOLDS] for first in range(FOLDS)):
            held_out += list(ended[fold, fitted(np.delete(ended, fold, axis=0))])
    best = fitted(ended)
    spread, shares = ", ".join(map(str, GRID[best])), ended[:, best].mean(axis=0)
    print(f"Fitted to all {len(ended)}: {spread}: {shares_text(shares)}")
    print(f"Held out, in {FOLDS} folds: {shares_text(np.mean(held_out, axis=0))}")
    print(f"`typical`, {', '.join(map(str, TYPICAL))}: {shares_text(typical.mean(axis=0))}")


if __name__ == "__main__":
    main()
