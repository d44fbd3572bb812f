"""Jobs side by side, a row for each."""

from collections.abc import Mapping, Sequence
from typing import Any

from lowpeak.service.project.exact_json import Document

_COLUMNS = """name job kind status result_status cost resource_cost tardiness_cost lower_bound makespan
    finish_date""".split()  # noqa: SIM905


def row_of(job: Mapping[str, Any]) -> Document:
    """Of a job as the API shows it."""
    cost = job["cost"] or {}
    cells = {
        **job,
        "job": job["id"],
        "cost": cost.get("total"),
        "resource_cost": cost.get("resources"),
        "tardiness_cost": cost.get("tardiness"),
        "lower_bound": job["progress"]["lower_bound"],
    }
    return {**{column: cells[column] for column in _COLUMNS}, "capacities": job["capacities"] or {}}


def flattened(rows: Sequence[Mapping[str, Any]]) -> list[list[Any]]:
    """With a heading, and a column for each resource that any of them has."""
    resources = list(dict.fromkeys(name for row in rows for name in row["capacities"]))
    heading = [*_COLUMNS, *(f"capacity:{name}" for name in resources)]
    return [
        heading,
        *([*(row[column] for column in _COLUMNS), *map(row["capacities"].get, resources)] for row in rows),
    ]
