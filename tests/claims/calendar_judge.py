"""A CP-SAT model of calendars, parts, availability, hire and modes, written from docs/project.md alone.

It lists the working hours or days one by one, and has a flag for each start of each mode.
"""

import math
from collections import defaultdict
from datetime import datetime, timedelta
from fractions import Fraction

from ortools.sat.python import cp_model

WEEKDAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
#: Demands and prices are counted in millionths.
PARTS = 10**6


class Slots:
    """The days, or the hours, in which any calendar in use works. A time is a number of slots."""

    def __init__(self, project, days):
        default = project["calendar"]
        self.by_day = default.get("period", "day") == "day"
        self.length = 1 if self.by_day else default["period"] // 60
        calendars = {None: default, **project.get("calendars", {})}
        step = timedelta(days=1) if self.by_day else timedelta(hours=1)
        moments = [
            datetime.fromisoformat(default["start"]) + n * step for n in range(timedelta(days) // step)
        ]
        self.moments = [m for m in moments if any(self._works(c, m) for c in calendars.values())]
        self.ends = [moment + step for moment in self.moments]
        self.worked = {
            name: [n for n, moment in enumerate(self.moments) if self._works(calendar, moment)]
            for name, calendar in calendars.items()
        }

    def _works(self, calendar, moment):
        day = moment.date().isoformat()
        is_on = WEEKDAYS[moment.weekday()] in calendar["week"] and day not in calendar.get("holidays", ())
        in_shift = any(int(shift[:2]) <= moment.hour < int(shift[6:8]) for shift in calendar["hours"])
        return (is_on or day in calendar.get("extra_days", ())) and (self.by_day or in_shift)

    def start(self, text):
        return sum(moment < datetime.fromisoformat(text) for moment in self.moments)

    def finish(self, text):
        end = datetime.fromisoformat(text) + timedelta(days="T" not in text)
        return sum(moment <= end for moment in self.ends)

    def from_on(self, calendar, time):
        return [slot for slot in self.worked[calendar] if slot >= time]

    def periods(self, time):
        return math.ceil(sum(slot < time for slot in self.worked[None]) / self.length)

    def lagged(self, link, time):
        """None if that is past the last slot."""
        count, calendar = link.get("lag", 0) * self.length, link.get("calendar")
        if count >= 0:
            ahead = self.from_on(calendar, time)[:count]
            return time if not count else ahead[-1] + 1 if len(ahead) == count else None
        behind = [slot for slot in self.worked[calendar] if slot < time][::-1]
        if link["type"][1] == "F":
            return behind[-count] + 1 if len(behind) > -count else 0
        return behind[-count - 1] if len(behind) >= -count else 0


def challenge(project, bound, days=70, effort=1.0):
    """Looks for a schedule that costs less than the bound or, with None, for any at all."""
    model, _, cost, _ = _model(project, days)
    if bound is not None:
        model.add(cost < int(PARTS * bound))
    status = _solver(effort).solve(model)
    assert status != cp_model.MODEL_INVALID
    return {cp_model.INFEASIBLE: "confirmed", cp_model.UNKNOWN: "undecided"}.get(status, "refuted")


def price(project, schedule):
    """What a result's schedule costs, by its dates; None if it breaks a rule or misstates a finish."""
    last = max(datetime.fromisoformat(entry["finish_date"]) for entry in schedule)
    days = (last - datetime.fromisoformat(project["calendar"]["start"])).days + 30
    model, places, cost, slots = _model(project, days, {entry["id"]: entry for entry in schedule})
    for entry in schedule:
        for start, finish, flag, way in places[entry["id"]]:
            told = (entry["start"], entry["finish"]) == (slots.periods(start), slots.periods(finish))
            told &= way["mode"] == entry.get("mode")
            model.add(flag == int(told and (start == finish or finish == slots.finish(entry["finish_date"]))))
    model.minimize(cost)
    solver = _solver(effort=10)
    return Fraction(solver.value(cost), PARTS) if solver.solve(model) == cp_model.OPTIMAL else None


def _solver(effort):
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.max_deterministic_time = 1, effort
    return solver


def _ways(activity):
    """The activity as each of its modes has it."""
    if "modes" not in activity:
        return [activity | {"mode": None}]
    return [activity | mode | {"id": activity["id"], "mode": mode["id"]} for mode in activity["modes"]]


def _parts(activity, used_up):
    for resource, demand in activity.get("demands", {}).items():
        if resource in used_up:
            continue
        listed = (
            demand
            if isinstance(demand, list)
            else [demand if isinstance(demand, dict) else {"units": demand}]
        )
        for part in listed if activity["duration"] else ():
            calendar = part.get("calendar", activity.get("calendar"))
            yield resource, int(PARTS * part["units"]), part.get("offset", 0), part.get("duration"), calendar


def _places(project, slots, activity, entry):
    """Each start that its calendar and dates allow, and the finish that follows."""
    calendar, count = activity.get("calendar"), activity["duration"] * slots.length
    waits = any(way["duration"] for way in _ways(activity)) or activity.get("milestone") == "start"
    starts = slots.worked[calendar] if waits else range(len(slots.moments) + 1)
    if "start" in activity:
        starts = slots.from_on(calendar, slots.start(activity["start"]))[:1]
    if entry:
        starts = {*starts} & {
            (slots.finish if entry.get("milestone") == "finish" else slots.start)(entry["start_date"])
        }
    dates = [slots.finish(date) for date in (activity.get("finish_by"), project.get("deadline")) if date]
    first = slots.start(activity["not_before"]) if "not_before" in activity else 0
    for start in starts:
        work = slots.from_on(calendar, start)[:count]
        finish = work[-1] + 1 if work else start
        if len(work) == count and start >= first and all(finish <= date for date in dates):
            yield start, finish


def _running_most(model, counts):
    most = [model.new_int_var(0, 50, "") for _ in counts]
    for each, count, former in zip(most, counts, [0, *most], strict=False):
        model.add_max_equality(each, [count, former])
    return most


def _hire(model, resource, loads, paid, length):
    """Hired units on site in each period. Each rise is an arrival."""
    on_site, arrivals = [0], []
    for first in range(0, len(paid), length):
        units, rise = model.new_int_var(0, 50, ""), model.new_int_var(0, 50, "")
        model.add(rise >= units - on_site[-1])
        for slot in paid[first : first + length]:
            model.add(sum(loads[slot]) <= PARTS * (units + resource.get("owned", 0)))
        on_site.append(units)
        arrivals.append(rise)
    if resource["mobilisation_cost"] is None:
        # Whoever is on site both before and after a period is there in it too.
        before, after = _running_most(model, on_site), _running_most(model, on_site[::-1])[::-1]
        for units, *both in zip(on_site, before, after, strict=True):
            model.add_min_equality(least := model.new_int_var(0, 50, ""), both)
            model.add(units >= least)
    fare = int(PARTS * (resource["mobilisation_cost"] or 0))
    return int(PARTS * resource["period_cost"]) * sum(on_site) + fare * sum(arrivals)


def _model(project, days, given=None):
    model, slots = cp_model.CpModel(), Slots(project, days)
    by_id = {activity["id"]: activity for activity in project["activities"]}
    places = {
        name: [
            (start, finish, model.new_bool_var(""), way)
            for way in _ways(activity)
            for start, finish in _places(project, slots, way, given and given[name])
        ]
        for name, activity in by_id.items()
    }

    def of(name, value):
        return sum(flag * value(start, finish) for start, finish, flag, _ in places[name])

    def reached(activity, link, start, finish):
        idles = link["type"][1] == "F" and link.get("may_idle") and activity["duration"]
        if idles:
            return min(slots.from_on(activity.get("calendar"), finish), default=len(slots.moments))
        return finish if link["type"][1] == "F" else start

    def ready(activity, link, start, finish):
        time, own = finish if link["type"][0] == "F" else start, slots.worked[activity.get("calendar")]
        if (
            link["type"] == "SF"
            and not link["lag"]
            and own == slots.worked[by_id[link["id"]].get("calendar")]
        ):
            return max((slot + 1 for slot in own if slot < time), default=0)
        lagged = slots.lagged(link, time)
        return 2 * len(slots.moments) if lagged is None else lagged

    def worked_by(name, end, calendar):
        return of(name, lambda *ends: sum(slot < ends[end == "F"] for slot in slots.worked[calendar]))

    late = model.new_int_var(0, len(slots.moments), "")
    loads, paid = defaultdict(lambda: defaultdict(list)), defaultdict(set)
    # In levelling, the load of work with a fixed start is allowed whatever the limits.
    fixed = defaultdict(int)
    used_up = {resource["id"] for resource in project["resources"] if resource.get("renewable") is False}
    costs = [int(PARTS * project.get("tardiness_cost", 0)) * late]
    for name, activity in by_id.items():
        model.add_exactly_one(flag for _, _, flag, _ in places[name])
        if "due" in project:
            model.add(late >= of(name, lambda _, finish: slots.periods(finish)) - project["due"])
        for link in activity["predecessors"]:
            model.add(
                sum(flag * reached(way, link, start, finish) for start, finish, flag, way in places[name])
                >= of(link["id"], lambda *ends: ready(activity, link, *ends))  # noqa: B023
            )
            if "max_lag" in link:
                ends = zip((link["id"], name), link["type"], strict=True)
                theirs, ours = (worked_by(*end, link.get("calendar")) for end in ends)
                model.add(ours - theirs <= link["max_lag"] * slots.length)
        for resource, *_, calendar in (part for way in _ways(activity) for part in _parts(way, used_up)):
            paid[resource].update(slots.worked[calendar])
        for start, finish, flag, way in places[name]:
            costs.append(int(PARTS * way.get("cost", 0)) * flag)
            for resource in used_up & way.get("demands", {}).keys():
                loads[resource]["all"].append(int(PARTS * way["demands"][resource]) * flag)
            for resource, amount, offset, duration, calendar in _parts(way, used_up):
                held = [slot for slot in slots.from_on(calendar, start) if slot < finish]
                for slot in held[offset * slots.length :][: duration and duration * slots.length]:
                    loads[resource][slot].append(amount * flag)
                    if "start" in activity and project.get("is_levelled"):
                        fixed[resource, slot] += amount

    for resource in project["resources"]:
        capacity, hired = (model.new_int_var(0, resource.get("max", 1000), "") for _ in range(2))
        model.add(hired >= capacity - resource.get("owned", 0))
        costs.append(int(PARTS * resource["unit_cost"]) * hired)
        for slot, load in loads[resource["id"]].items():
            excused = max(0, fixed[resource["id"], slot] - PARTS * resource.get("max", 1000))
            model.add(sum(load) <= PARTS * capacity + excused)
        if "period_cost" in resource:
            costs.append(
                _hire(model, resource, loads[resource["id"]], sorted(paid[resource["id"]]), slots.length)
            )
        for limit in resource.get("available", ()):
            end = slots.finish(limit["to"]) if "to" in limit else len(slots.moments)
            for slot in range(slots.start(limit["from"]), end):
                most = max(int(PARTS * limit["units"]), fixed[resource["id"], slot])
                model.add(sum(loads[resource["id"]][slot]) <= most)
    return model, places, sum(costs), slots
