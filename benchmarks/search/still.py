"""How far a re-plan moves work after a slip, beside a plain shift that shares no code with it.

Each project is solved, and then brought to a status date at which its running work has slipped by 1 to 5
days. Its new deadline is the plain shift's finish, or its own if that is later.
"""

import argparse
import json
import random
from collections import defaultdict
from pathlib import Path
from statistics import mean
from typing import Any

import lowpeak

HOURS_A_DAY = 8
Starts = dict[str, int]


def plain_shift(project: dict[str, Any], former: Starts, capacities: dict[str, int]) -> Starts:
    """In the former order, each as soon after its former start as its links and those capacities allow."""
    activities = {activity["id"]: activity for activity in project["activities"]}
    loads: dict[tuple[str, int], float] = defaultdict(float)
    starts: Starts = {}

    def ready(activity: dict[str, Any], link: Any) -> int:
        link = {"id": link} if isinstance(link, str) else link
        place(before := activities[link["id"]])
        kind, time = link.get("type", "FS"), starts[before["id"]] + link.get("lag", 0)
        return int(time + before["duration"] * (kind[0] == "F") - activity["duration"] * (kind[1] == "F"))

    def place(activity: dict[str, Any]) -> None:
        if (name := activity["id"]) in starts:
            return
        demands, start = activity.get("demands") or {}, activity.get("start")
        if start is None:
            links = (ready(activity, link) for link in activity.get("predecessors", ()))
            start = time = max(former[name], activity.get("not_before", 0), *links)
            while time < start + activity["duration"]:
                time += 1
                if any(loads[r, time - 1] + units > capacities[r] + 1e-9 for r, units in demands.items()):
                    start = time
        starts[name] = start
        for resource, units in demands.items():
            for time in range(start, start + activity["duration"]):
                loads[resource, time] += units

    for activity in sorted(activities.values(), key=lambda a: ("start" not in a, former[a["id"]])):
        place(activity)
    return starts


def slipped(result: lowpeak.Result, chance: random.Random) -> Any:
    """The progress at some time in the first half."""
    assert result.makespan is not None
    date, activities = int(result.makespan * chance.uniform(0.15, 0.5)), {}
    for entry in (entry for entry in result.schedule if entry.start < date):
        remaining = entry.finish - date + HOURS_A_DAY * chance.randint(1, 5)
        how_far = {"finish": entry.finish} if entry.finish <= date else {"remaining": remaining}
        activities[entry.id] = {"start": entry.start, **how_far}
    return {"date": date, "activities": activities}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="of project JSON, in hours")
    parser.add_argument("--time-limit", type=float, default=1.0)
    parser.add_argument("--seed", type=int, default=0)
    given = parser.parse_args()
    level, better = list[tuple[float, float]](), list[tuple[float, float]]()
    for path in sorted(given.folder.glob("*.json")):
        project = json.loads(path.read_text())
        first = lowpeak.solve(project, time_limit=given.time_limit, seed=given.seed)
        progress = slipped(first, random.Random(f"{path.stem}/{given.seed}"))
        updated = lowpeak.check(project, progress=progress).project.to_dict()
        former = {entry.id: entry.start for entry in first.schedule}
        shift = plain_shift(updated, former, first.capacities)
        finish = max(shift[each["id"]] + each["duration"] for each in updated["activities"])
        updated["deadline"] = max(finish, updated["deadline"])
        priced = lowpeak.check(updated, shift).schedule
        ours = lowpeak.solve(updated, start_from=first, time_limit=given.time_limit, seed=given.seed)
        assert priced and priced.valid and ours.cost and ours.since, path.stem
        free = [each["id"] for each in updated["activities"] if "start" not in each]
        moves = ours.since.mean_move, mean([shift[name] - former[name] for name in free] or [0])
        aims = (ours.cost.total, ours.makespan), (priced.cost.total, priced.makespan)
        if aims[0] > aims[1]:
            raise RuntimeError(f"On {path.stem}, the plain shift is cheaper or sooner: {aims}")
        (level if aims[0] == aims[1] else better).append(moves)
        verdict = "the same cost and finish" if aims[0] == aims[1] else "cheaper or sooner"
        print(f"{path.stem}: {moves[0]:.1f} hours, against {moves[1]:.1f}; {verdict}", flush=True)
    for name, pairs in (("At the same cost and finish", level), ("Cheaper or sooner", better)):
        further = sum(ours > shifted + 1e-3 for ours, shifted in pairs)
        our_mean, its_mean = (mean(column) for column in zip(*pairs, strict=True))
        print(f"{name}: {len(pairs)}. Mean move {our_mean:.1f} against {its_mean:.1f}; {further} move more")


if __name__ == "__main__":
    main()
