"""Seeded projects of 15 to 40 activities, large enough for the learner to learn, restart and forget."""

import math
import random
from datetime import date, timedelta
from decimal import Decimal
from itertools import pairwise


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
    """With links that any one of its activities can satisfy."""
    for activity in activities[5:10]:
        activity["parent"] = "summary"
    draw.choice(activities[10:])["predecessors"].append({"id": "summary", "type": "SS", "lag": 4})
    awaited = {"id": draw.choice(activities[:5])["id"], "type": "FF", "lag": 6}
    activities.append({"id": "summary", "predecessors": [awaited]})


def with_phases(project, seed):
    """Every four activities get a summary, which starts or finishes a little after the one before."""
    draw, activities = random.Random(seed), project["activities"]
    phases = [{"id": f"phase{n}", "predecessors": []} for n in range(math.ceil(len(activities) / 4))]
    for index, activity in enumerate(activities):
        activity["parent"] = phases[index // 4]["id"]
    for before, after in pairwise(phases):
        kind = draw.choice(["SS", "FF", "SF"])
        after["predecessors"].append({"id": before["id"], "type": kind, "lag": draw.randint(0, 4)})
    return project | {"activities": activities + phases}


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


def with_hire(project, seed):
    draw = random.Random(seed)
    for index, resource in enumerate(project["resources"]):
        if index == 0 or draw.random() < 0.7:
            resource["period_cost"] = draw.choice([1, 4, Decimal("2.5")])
            resource["mobilisation_cost"] = draw.choice([None, None, 0, 6])
            resource["unit_cost"] *= draw.choice([0, 0, 1])
    return project


def with_modes(project, seed, *, priced=True):
    """Most work gets other durations and demands. If `priced`, it has costs and uses two things up too."""
    draw = random.Random(seed)
    crews = [resource["id"] for resource in project["resources"]]
    work = [activity for activity in project["activities"] if "duration" in activity]
    for activity in work:
        if not activity["duration"] or draw.random() < 0.2:
            continue
        modes = [{"id": "own", "duration": activity.pop("duration"), "demands": activity.pop("demands")}]
        for number in range(draw.randint(0, 2)):
            demands = {
                crew: draw.choice([1, 1, 2, 3, Decimal("0.5")]) for crew in crews if draw.random() < 0.7
            }
            duration = max(int(draw.random() > 0.3), modes[0]["duration"] + draw.randint(-3, 3))
            modes.append({"id": f"m{number}", "duration": duration, "demands": demands})
        for mode in modes if priced else ():
            mode["cost"] = draw.choice([0, 0, 1, Decimal("2.5"), 9])
            mode["demands"] |= {"cash": draw.randint(0, 6), "steel": Decimal(draw.randint(0, 6)) / 2}
        activity["modes"] = modes
    if priced:
        cash = {"id": "cash", "unit_cost": 0, "max": draw.randint(2 * len(work), 3 * len(work))}
        steel = {"id": "steel", "unit_cost": draw.choice([0, 1, 3]), "owned": draw.randint(0, len(work))}
        project["resources"] += [resource | {"renewable": False} for resource in (cash, steel)]
    return project


def with_max_lags(project, seed, share=0.4):
    draw = random.Random(seed)
    for link in (link for activity in project["activities"] for link in activity["predecessors"]):
        if draw.random() < share:
            link["max_lag"] = link["lag"] + draw.choice([0, 0, 1, 3, 6, 12, 20])
    return project


def with_lingering_parts(project):
    """Every other demand is held on the widest calendar until its activity finishes."""
    for activity in project["activities"][::2]:
        for name, demand in activity["demands"].items():
            if activity["duration"] and not (
                activity["calendar"] == "late" and "period" in project["calendar"]
            ):
                parts = (
                    demand
                    if isinstance(demand, list)
                    else [demand if isinstance(demand, dict) else {"units": demand}]
                )
                activity["demands"][name] = [
                    {"units": parts[0]["units"], "offset": parts[0].get("offset", 0), "calendar": "seven"},
                    *(
                        part | {"calendar": "seven", "duration": activity["duration"] - part["offset"]}
                        for part in parts[1:]
                    ),
                ]
    return project


WEEK = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]


def uneven_project(seed, size=(5, 9), *, in_hours=False, calendars=True):
    """Calendars that nest and that do not, parts, availability, lags on calendars and every link type."""
    draw = random.Random(seed)

    def day(first, last):
        return (date(2027, 3, 1) + timedelta(draw.randint(first, last))).isoformat()

    count = draw.randint(*size)
    reach, shift = count * (1 if in_hours else 2), ["08:00-10:00", "11:00-13:00"]
    default = {"start": "2027-03-01", "week": WEEK[:5], "hours": shift, "holidays": [day(1, reach)]}
    others = {
        "seven": {"week": WEEK, "hours": ["08:00-14:00"]},
        "six": {"week": WEEK[:6], "hours": shift, "holidays": [day(0, reach), day(0, reach)]},
        "late": {"week": WEEK[2:6], "hours": ["12:00-16:00"], "extra_days": [day(0, reach)]},
    }
    names = [None, None, *others] if calendars else [None]
    steps = [draw.choice([1, 1, Decimal("0.25"), Decimal("0.333333"), Decimal("0.123457")]) for _ in "ab"]

    def demand(step, duration):
        def part():
            offset = draw.randrange(duration)
            units, length = step * draw.randint(1, 4), draw.randint(1, duration - offset)
            return {"units": units, "offset": offset} | (
                {"duration": length} if offset + length < duration else {}
            )

        kind = draw.random() if duration else 1
        own = {"calendar": "seven"} if calendars and draw.random() < 0.3 else {}
        return (
            part() | own
            if kind < 0.25
            else [part() | own, part() | own]
            if kind < 0.4
            else step * draw.randint(1, 4)
        )

    activities = []
    for index in range(count):
        duration, calendar = (
            draw.choice([0, 1, 2, 3, 3, 4, 5]),
            names[index] if index < len(names) else draw.choice(names),
        )
        links = [
            _link(draw, f"a{other}") | {"calendar": draw.choice(names), "may_idle": draw.random() < 0.3}
            for other in draw.sample(range(index), min(index, draw.choice([0, 1, 1, 2])))
        ]
        demands = {f"r{r}": demand(step, duration) for r, step in enumerate(steps) if draw.random() < 0.8}
        if calendar == "late" and in_hours:
            demands = dict(zip(demands, steps, strict=False))
        if index == 2 or not calendars:
            duration = duration or 1
        activity = {"id": f"a{index}", "duration": duration, "calendar": calendar, "demands": demands}
        activity |= {"predecessors": links} | ({"not_before": day(0, 6)} if draw.random() < 0.1 else {})
        activity |= {"finish_by": day(reach, 2 * reach)} if draw.random() < 0.1 else {}
        activities.append(activity | ({"milestone": "start"} if not duration and draw.random() < 0.5 else {}))

    resources = []
    for index, step in enumerate(steps):
        firsts = sorted(day(0, reach) for _ in range(draw.choice([0, 1, 2])))
        limits = [
            {"from": first, "to": max(first, day(0, reach)), "units": step * draw.choice([0, 0, 2, 5])}
            for first in firsts
        ]
        limits += [{"from": day(reach, 2 * reach), "units": step * draw.choice([0, 4, 8])}] * (
            draw.random() < 0.25
        )
        most = {"max": math.ceil(step * draw.randint(7, 10))} if draw.random() < 0.4 else {}
        price, owned = draw.choice([3, 7, Decimal("12.5"), 40]), draw.choice([0, 0, 1])
        resources.append({"id": f"r{index}", "unit_cost": price, "owned": owned, "available": limits, **most})
    project = {"calendar": default | ({"period": 120} if in_hours else {}), "resources": resources}
    project |= {"activities": activities} | ({"calendars": others} if calendars else {})
    dates = draw.choice([("due",), ("deadline",), ("due", "deadline")])
    if "due" in dates:
        project |= {"due": draw.randint(0, reach), "tardiness_cost": draw.choice([2, 5, 60])}
    return project | ({"deadline": day(3 * reach // 2, 5 * reach // 2)} if "deadline" in dates else {})
