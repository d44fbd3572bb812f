"""Seeded projects of 15 to 40 activities, large enough for the learner to learn, restart and forget."""

import math
import random
from decimal import Decimal


def limited_project(seed, *, summaries=False):
    """Limits that bind, owned units, fractional demands, zero prices, dates and every link type."""
    draw = random.Random(seed)
    steps = [draw.choice([1, 1, Decimal("0.5"), Decimal("0.25")]) for _ in range(draw.randint(1, 4))]
    activities = []
    for index in range(draw.randint(15, 40)):
        demands = {f"r{r}": step * draw.randint(1, 9) for r, step in enumerate(steps) if draw.random() < 0.8}
        earlier = draw.sample(range(index), min(index, draw.choice([0, 1, 1, 2, 2])))
        activity = {"id": f"a{index}", "duration": draw.choice([0, *range(1, 10)]), "demands": demands}
        activity["predecessors"] = [_link(draw, f"a{other}") for other in earlier]
        if draw.random() < 0.05:
            activity["not_before"] = draw.randint(1, 15)
        activities.append(activity)

    resources, busy = [], 1
    for index, step in enumerate(steps):
        most = math.ceil(step * draw.randint(9, 20))
        price, owned = draw.choice([0, 3, 7, Decimal("12.5"), 40]), draw.choice([0, 0, most // 2])
        limit = {"max": most} if index == 0 or draw.random() < 0.8 else {}
        resources.append({"id": f"r{index}", "unit_cost": price, "owned": owned, **limit})
        work = sum(a["duration"] * a["demands"].get(f"r{index}", 0) for a in activities)
        busy = max(busy, math.ceil(work / most))

    # `busy` is about the soonest finish within the limits, so these dates are tight and some are impossible.
    for activity in draw.sample(activities, draw.choice([0, 0, 2])):
        activity["finish_by"] = draw.randint(busy // 2, busy) + 15
    dates = draw.choice([("due",), ("due",), ("deadline",), ("due", "deadline")])
    project = {"resources": resources, "activities": activities}
    if "due" in dates:
        project |= {"due": draw.randint(0, busy), "tardiness_cost": draw.choice([1, 5, 60])}
    if "deadline" in dates:
        project["deadline"] = busy * draw.randint(11, 16) // 10 + 5
    if summaries:
        _add_summary(draw, activities)
    return project


def _link(draw, other):
    kind, lag = draw.choice(["FS", "FS", "FS", "SS", "FF", "SF"]), draw.choice([0, 0, 0, -2, 1, 3])
    return {"id": other, "type": kind, "lag": lag}


def _add_summary(draw, activities):
    """With links that any one of its activities can satisfy, so that only CP-SAT holds the whole project."""
    for activity in activities[5:10]:
        activity["parent"] = "summary"
    draw.choice(activities[10:])["predecessors"].append({"id": "summary", "type": "SS", "lag": 4})
    awaited = {"id": draw.choice(activities[:5])["id"], "type": "FF", "lag": 6}
    activities.append({"id": "summary", "predecessors": [awaited]})


def in_finer_periods(project, factor, jitter=0):
    """Every time is multiplied. With a jitter, durations are then no longer multiples of anything."""
    draw = random.Random(factor)

    def scaled(item, *names):
        return item | {name: item[name] * factor for name in names if name in item}

    activities = [scaled(a, "duration", "not_before", "finish_by") for a in project["activities"]]
    for activity in activities:
        activity["predecessors"] = [scaled(link, "lag") for link in activity["predecessors"]]
        if activity.get("duration"):
            activity["duration"] -= draw.randint(0, jitter)
    resources = [scaled(resource, "unit_cost") for resource in project["resources"]]
    return scaled(project, "due", "deadline") | {"resources": resources, "activities": activities}


def crowded_project(seed, size=30, *, priced=True, limited=True):
    """Every activity needs every crew, so the limits hold the finish far beyond the critical path."""
    draw = random.Random(seed)
    crews = {f"r{index}": draw.randint(15, 22) for index in range(4)}
    activities = [
        {
            "id": f"a{index}",
            "duration": draw.randint(1, 10),
            "demands": {crew: draw.randint(1, 10) for crew in crews},
            "predecessors": [
                {"id": f"a{other}", "type": "FS", "lag": 0}
                for other in draw.sample(range(index), min(index, draw.randint(1, 2)))
            ],
        }
        for index in range(size)
    ]
    resources = [
        {"id": crew, "unit_cost": most if priced else 0, **({"max": most} if limited else {})}
        for crew, most in crews.items()
    ]
    lateness = (
        {"due": 40, "tardiness_cost": sum(crews.values())} if priced else {"due": 0, "tardiness_cost": 1}
    )
    return {"resources": resources, "activities": activities, **lateness}
