"""Instances with fixed crews, and the soonest finishes that have been published for them."""

import csv
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import psplib

from lowpeak.service.formats.reading import read_plan
from lowpeak.service.planning.compilation import compile_project
from lowpeak.service.project.model import Project
from lowpeak.service.validation.loading import load_project
from lowpeak.solver.model.timing import relaxed_timing

TABLES = ("best_known.csv", "modes.csv", "max_lags.csv")
FORMATS = {".sm": "psplib", ".mm": "psplib", ".rcp": "patterson", ".txt": "mplib", ".sch": "rcpsp_max"}
PEERS = ("optalcp", "cp_optimizer", "cp_sat")


@dataclass(frozen=True)
class Record:
    name: str
    path: Path
    #: None if no schedule is known. Where there can be none, `is_infeasible`.
    best_known: int | None
    is_infeasible: bool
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
        deadline = int(deadline_factor * least_makespan(load_project(document | {"deadline": 0})))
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
            for successor in () if activity.delays is not None else activity.successors:
                activities[successor]["predecessors"].append(str(index))
        if self.path.suffix == ".sch":
            for activity, read in zip(
                activities, read_plan(self.path.read_bytes()).document["activities"], strict=True
            ):
                activity["predecessors"] = read["predecessors"]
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
    problem = compile_project(project, with_choices=True).problem
    return relaxed_timing(replace(problem, deadline=None)).critical_path


def records_in(folder: Path, sets: list[str] | None = None) -> list[Record]:
    """The instances of those folders in it. By default, all that its `TABLES` list."""
    tables = [(folder / table).read_text() for table in TABLES if (folder / table).exists()]
    rows = {row["file"]: row for table in tables for row in csv.DictReader(table.splitlines())}
    listed = [
        name for name in rows if (folder / name).exists() and (not sets or Path(name).parent.name in sets)
    ]
    others = (f"{each}/{path.name}" for each in sets or () for path in sorted((folder / each).glob("*.sch")))
    return [_record(folder, name, rows.get(name, {})) for name in dict.fromkeys((*listed, *others))]


def _record(folder: Path, name: str, row: dict[str, str]) -> Record:
    best = row.get("best_known", "")
    return Record(
        name,
        folder / name,
        int(best) if best.isdecimal() else None,
        best == "infeasible",
        int(row.get("lower_bound") or 0),
        {peer: int(row[peer]) for peer in PEERS if row.get(peer)},
    )
