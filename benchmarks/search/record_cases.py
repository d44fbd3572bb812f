"""Instances with fixed crews, and the soonest finishes that have been published for them."""

import csv
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psplib

from lowpeak.service.planning.compilation import compile_project
from lowpeak.service.project.model import Project
from lowpeak.service.validation.loading import load_project
from lowpeak.solver.model.timing import relaxed_timing

TABLES = ("best_known.csv", "modes.csv")
FORMATS = {".sm": "psplib", ".mm": "psplib", ".rcp": "patterson", ".txt": "mplib"}
PEERS = ("optalcp", "cp_optimizer", "cp_sat")


@dataclass(frozen=True)
class Record:
    name: str
    path: Path
    best_known: int
    lower_bound: int
    #: By solver, the makespan that it published.
    peers: dict[str, int]

    def project(self, price: int = 0, due: int = 0, tardiness_cost: int = 1) -> Project:
        """A unit costs `price` times its crew's size. By default the cost is the makespan."""
        document = self._network()
        for resource in document["resources"]:
            resource["unit_cost"] = price * resource["max"]
        return load_project(document | {"due": due, "tardiness_cost": tardiness_cost})

    def investment(self, deadline_factor: float) -> Project:
        """With no limits. Crews cost 3, 5, 7 and so on, and what is used up costs 1."""
        document = self._network()
        for number, resource in enumerate(document["resources"]):
            del resource["max"]
            resource["unit_cost"] = 3 + 2 * number if resource["renewable"] else 1
        deadline = int(deadline_factor * least_makespan(load_project(document)))
        return load_project(document | {"deadline": deadline})

    def _network(self) -> dict[str, Any]:
        instance = psplib.parse(self.path, FORMATS[self.path.suffix])
        activities: list[dict[str, Any]] = []
        for index, activity in enumerate(instance.activities):
            ways = [
                {"duration": mode.duration, "demands": {f"R{r}": n for r, n in enumerate(mode.demands) if n}}
                for mode in activity.modes
            ]
            work = {"modes": [{"id": str(n), **way} for n, way in enumerate(ways)]} if ways[1:] else ways[0]
            activities.append({"id": str(index), **work, "predecessors": []})
        for index, activity in enumerate(instance.activities):
            for successor in activity.successors:
                activities[successor]["predecessors"].append(str(index))
        for part in instance.projects:
            for index in part.activities if part.release_date else ():
                activities[index]["not_before"] = part.release_date
        resources = [
            {"id": f"R{r}", "max": resource.capacity, "renewable": resource.renewable}
            for r, resource in enumerate(instance.resources)
        ]
        return {"resources": resources, "activities": activities}


def least_makespan(project: Project) -> int:
    """From the links alone, in the shortest modes."""
    return relaxed_timing(compile_project(project, with_choices=True).problem).critical_path


def records_in(folder: Path, sets: list[str] | None = None) -> list[Record]:
    """The rows of the folder's `TABLES` whose instance is there, in any of those folders."""
    tables = [(folder / table).read_text() for table in TABLES if (folder / table).exists()]
    return [
        Record(
            row["file"],
            folder / row["file"],
            int(row["best_known"]),
            int(row["lower_bound"] or 0),
            {peer: int(row[peer]) for peer in PEERS if row.get(peer)},
        )
        for table in tables
        for row in csv.DictReader(table.splitlines())
        if (folder / row["file"]).exists() and (not sets or Path(row["file"]).parent.name in sets)
    ]
