"""The research formats: PSPLIB `.sm` and `.mm`, MPLIB, ProGen/max, Patterson, MiniZinc and XCSP."""

import re
import tempfile
from collections.abc import Callable, Sequence
from decimal import Decimal
from graphlib import CycleError, TopologicalSorter
from itertools import count, islice
from pathlib import Path
from typing import Any, NamedTuple

import psplib

from lowpeak.service.formats.decoding.refusal import refusal
from lowpeak.service.formats.decoding.sizes import check_activities
from lowpeak.service.formats.instances.lags import links_by_successor
from lowpeak.service.formats.plans.warnings import ImportWarnings
from lowpeak.service.planning.checks import earliest_finish
from lowpeak.service.project.exact_json import Document

DEFAULT_DUE_FACTOR = Decimal("1.2")


class _Job(NamedTuple):
    duration: int
    demands: Sequence[int]
    #: Positions from 0.
    successors: Sequence[int]
    #: The duration and the demands of each.
    other_modes: Sequence[tuple[int, Sequence[int]]] = ()
    #: If not its number.
    id: str | None = None
    not_before: int = 0


def read_psplib(text: str, due_factor: Decimal | None, warnings: ImportWarnings) -> Document:
    if re.search(r"doubly constrained\s*:\s*[1-9]", text):
        raise refusal("The PSPLIB file has doubly constrained resources. Give each as two: one R and one N.")
    instance = _parse(psplib.parse_psplib, text, "PSPLIB")
    _check_psplib_rows(text, len(instance.resources))
    return _by_price_recipe(instance, due_factor, warnings)


def read_patterson(text: str, due_factor: Decimal | None, warnings: ImportWarnings) -> Document:
    numbers = text.split()
    width = int(numbers[1])
    check_activities(int(numbers[0]))
    # The library wants the counts and the availabilities each on a line of their own.
    lines = (numbers[:2], numbers[2 : 2 + width], numbers[2 + width :])
    instance = _parse(psplib.parse_patterson, "\n".join(map(" ".join, lines)), "Patterson")
    used = 2 + width + sum(2 + width + len(activity.successors) for activity in instance.activities)
    if used != len(numbers):
        raise refusal(
            f"The Patterson file announces {numbers[0]} activities, but {len(numbers) - used} more numbers "
            "follow them. Check the counts of activities, resources and successors."
        )
    return _by_price_recipe(instance, due_factor, warnings)


def read_mplib(text: str, due_factor: Decimal | None, warnings: ImportWarnings) -> Document:
    """Its projects become one, in which each activity waits for its own project's release date."""
    instance = _parse(psplib.parse_mplib, text, "MPLIB")
    announced = 3 + 2 * len(instance.projects) + len(instance.activities)
    if more := sum(1 for line in text.splitlines() if line.strip()) - announced:
        raise refusal(
            f"The MPLIB file has {more} more lines than it announces. Check its counts of activities."
        )
    return _by_price_recipe(instance, due_factor, warnings)


def read_progen(text: str, due_factor: Decimal | None, warnings: ImportWarnings) -> Document:
    """Its activities count from 0, and each arc has a lag from start to start."""
    _check_progen_rows(text)
    instance = _parse(psplib.parse_rcpsp_max, text, "ProGen/max")
    arcs: dict[tuple[int, int], int] = {}
    for before, activity in enumerate(instance.activities):
        for after, lag in zip(activity.successors, activity.delays, strict=True):
            if after == before or not 0 <= after < len(instance.activities):
                raise refusal(f"In the ProGen/max file, activity {before} cannot have the successor {after}.")
            arcs[before, after] = max(lag, arcs.get((before, after), lag))
    jobs = [_Job(each.modes[0].duration, each.modes[0].demands, ()) for each in instance.activities]
    network = _priced_network(instance, jobs, first=0)
    links = links_by_successor([job.duration for job in jobs], arcs)
    for activity, predecessors in zip(network["activities"], links, strict=True):
        activity["predecessors"] = predecessors
    return _dated(network, earliest_finish(network), due_factor, warnings)


def _check_progen_rows(text: str) -> None:
    """The library goes by position alone, so it would misread a lost row or number."""
    (size, width, *others), *rows = (line.split() for line in text.splitlines() if line.strip())
    count = int(size) + 2
    check_activities(count)
    if set(others) - {"0"}:
        raise refusal(
            "The ProGen/max file has resources that are not renewable, which cannot be read from it."
        )
    if len(rows) != 2 * count + 1 or len(rows[-1]) != int(width):
        raise refusal(
            f"The ProGen/max file announces {size} activities and {width} resources, and has rows for others."
        )
    for number, (arcs, work) in enumerate(zip(rows[:count], rows[count:-1], strict=True)):
        lags = sum(cell.startswith("[") for cell in arcs)
        is_whole = arcs[2:3] == [str(lags)] and len(arcs) == 3 + 2 * lags and len(work) == 3 + int(width)
        if not (is_whole and arcs[:2] == work[:2] == [str(number), "1"]):
            raise refusal(
                f"The rows of activity {number} in the ProGen/max file are out of order or incomplete, "
                "or give it several modes."
            )


#: The readers of the formats that have no prices.
UNPRICED = {"psplib": read_psplib, "patterson": read_patterson, "mplib": read_mplib, "progen": read_progen}


def read_dzn(text: str) -> Document:
    statements = (part.partition("=") for part in re.sub(r"%.*", "", text).split(";"))
    values = {name.strip(): value for name, _, value in statements}
    missing = [name for name in ("t_max", "cost", "dur", "succ", "rr") if name not in values]
    if missing:
        raise refusal(f"The MiniZinc data lacks {', '.join(missing)}.")
    costs, durations, demands, deadline = (_integers(values[n], n) for n in ("cost", "dur", "rr", "t_max"))
    successors = [_integers(group, "succ") for group in re.findall(r"\{([^{}]*)\}", values["succ"])]
    size = len(durations)
    sizes = {"t_max": (len(deadline), 1), "succ": (len(successors), size)}
    sizes["rr"] = (len(demands), size * len(costs))
    for name, array, found in (("n_tasks", "dur", size), ("n_res", "cost", len(costs))):
        for announced in _integers(values.get(name, ""), name):
            sizes[array] = (found, announced)
    wrong = [
        f"`{name}` has {has} entries, not {needs}." for name, (has, needs) in sizes.items() if has != needs
    ]
    if wrong:
        raise refusal(*(f"In the MiniZinc data, {detail}" for detail in wrong))
    jobs = [_Job(durations[i], demands[i::size], [n - 1 for n in successors[i]]) for i in range(size)]
    return {"deadline": deadline[0], **_network(jobs, costs, first=1)}


def read_xcsp(data: Document) -> Document:
    try:
        jobs = [_Job(job["duration"], [*job["requirements"]], [*job["successors"]]) for job in data["jobs"]]
        deadline, costs = data["horizon"], [*data["costs"]]
    except (KeyError, TypeError):
        raise refusal(
            "An XCSP instance needs `horizon`, a list of `costs`, and `jobs` that each have a `duration` "
            "and lists of `successors` and `requirements`."
        ) from None
    return {"deadline": deadline, **_network(jobs, costs, first=0)}


def _integers(text: str, name: str) -> list[int]:
    words = re.findall(r"[^\s,\[\]|]+", text)
    for word in words:
        if not re.fullmatch(r"-?[0-9]{1,15}", word):
            raise refusal(f"In the MiniZinc data, `{name}` holds '{word[:40]}', which is not a whole number.")
    return [int(word) for word in words]


def _parse(parser: Callable[[Path], Any], text: str, kind: str) -> Any:
    # The library reads only from a path, and in the locale's encoding.
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "instance")
        path.write_bytes(text.encode("ascii", "replace"))
        try:
            return parser(path)
        except (StopIteration, IndexError):
            raise refusal(f"The {kind} file ends before all that it announces.") from None
        except KeyError as error:
            raise refusal(
                f"The {kind} file names the successor {str(error)[:40]}, and has no such activity."
            ) from None
        except AssertionError:
            raise refusal(
                f"In the {kind} file, an activity has more or fewer successors than it says."
            ) from None
        except ValueError as error:
            raise refusal(f"The {kind} file is damaged: {str(error)[:200]}") from None


def _check_psplib_rows(text: str, resources: int) -> None:
    """The library goes by position alone, so it would misread a lost row or number."""
    network, _, rest = text.partition("PRECEDENCE RELATIONS")[2].partition("REQUESTS/DURATIONS")
    links, requests = (
        [line.split() for line in part.splitlines() if re.fullmatch(r"\s*-?\d[-\d\s]*", line)]
        for part in (network, rest.partition("AVAILABILITIES")[0])
    )
    counts = [int(link[1]) if len(link) > 1 else 0 for link in links]
    if sum(counts) != len(requests):
        have = f"links for {len(links)} jobs" if max(counts, default=1) == 1 else f"{sum(counts)} modes"
        raise refusal(f"The PSPLIB file has {have}, but durations for {len(requests)}.")
    rows = iter(requests)
    for number, (link, modes) in enumerate(zip(links, counts, strict=True), 1):
        # Only a job's first row has its number.
        labels = [[str(number), "1"], *([str(mode)] for mode in range(2, modes + 1))]
        found = [row[: -1 - resources] for row in islice(rows, max(0, modes))]
        if link[0] != str(number) or link[2:3] != [str(len(link) - 3)] or found != labels:
            raise refusal(f"The rows of job {number} in the PSPLIB file are out of order or incomplete.")


def _by_price_recipe(instance: Any, due_factor: Decimal | None, warnings: ImportWarnings) -> Document:
    released = {index: part.release_date for part in instance.projects for index in part.activities}
    jobs = [
        _Job(
            activity.modes[0].duration,
            activity.modes[0].demands,
            activity.successors,
            [(mode.duration, mode.demands) for mode in activity.modes[1:]],
            activity.name or None,
            released.get(index, 0),
        )
        for index, activity in enumerate(instance.activities)
    ]
    network = _priced_network(instance, jobs, first=1)
    return _dated(network, _critical_path(jobs), due_factor, warnings)


def _priced_network(instance: Any, jobs: Sequence[_Job], first: int) -> Document:
    names = _names([resource.renewable for resource in instance.resources])
    network = _network(jobs, [r.capacity if r.renewable else 1 for r in instance.resources], first, names)
    for resource, given in zip(network["resources"], instance.resources, strict=True):
        resource |= {"from_file": {"max": given.capacity}} | ({} if given.renewable else {"renewable": False})
    return network


def _dated(
    network: Document, critical_path: int, due_factor: Decimal | None, warnings: ImportWarnings
) -> Document:
    prices = [resource["unit_cost"] for resource in network["resources"] if "renewable" not in resource]
    used_up = " (or 1, if it is used up)" if len(prices) < len(network["resources"]) else ""
    factor = DEFAULT_DUE_FACTOR if due_factor is None else Decimal(str(due_factor))
    due, tardiness_cost = int(factor * critical_path), Decimal(sum(prices)) / 4
    warnings.add(
        "price-recipe",
        f"The file has no prices, so each resource costs its availability{used_up}, a period late costs a "
        f"quarter of their sum ({tardiness_cost}), and the project is due at {due}: {factor} times the "
        f"critical path of {critical_path}",
    )
    return {"due": due, "tardiness_cost": tardiness_cost, **network}


def _names(are_renewable: Sequence[bool]) -> list[str]:
    """R1, R2 and so on, and N1 and so on for those that are used up."""
    numbers = {True: count(1), False: count(1)}
    return [f"{'R' if is_renewable else 'N'}{next(numbers[is_renewable])}" for is_renewable in are_renewable]


def _critical_path(jobs: Sequence[_Job]) -> int:
    """In the shortest modes."""
    tails: dict[int, int] = {}
    try:
        for index in TopologicalSorter(dict(enumerate(job.successors for job in jobs))).static_order():
            job = jobs[index]
            shortest = min([job.duration, *(duration for duration, _ in job.other_modes)])
            tails[index] = shortest + max((tails[later] for later in job.successors), default=0)
    except CycleError as error:
        cycle = " -> ".join(str(index + 1) for index in reversed(error.args[1]))
        raise refusal(f"The links form a cycle: {cycle}.") from None
    return max((jobs[index].not_before + tail for index, tail in tails.items()), default=0)


def _network(jobs: Sequence[_Job], prices: Sequence[int], first: int, names: Sequence[str] = ()) -> Document:
    """Activities keep the numbers that the file's own successor lists call them by."""
    check_activities(len(jobs))
    activities: list[Document] = []
    names = names or _names([True] * len(prices))
    for number, job in enumerate(jobs, first):
        if len(job.demands) != len(prices):
            raise refusal(f"Activity {number} has {len(job.demands)} demands for {len(prices)} resources.")
        modes = [
            {"duration": duration, "demands": {r: n for r, n in zip(names, demands, strict=True) if n != 0}}
            for duration, demands in ((job.duration, job.demands), *job.other_modes)
        ]
        work = (
            {"modes": [{"id": str(n), **mode} for n, mode in enumerate(modes, 1)]}
            if job.other_modes
            else modes[0]
        )
        dates = {"not_before": job.not_before} if job.not_before else {}
        activities.append({"id": job.id or str(number), **work, **dates, "predecessors": []})
    for number, job in enumerate(jobs, first):
        for successor in job.successors:
            if type(successor) is not int:
                raise refusal(f"The successors of activity {number} must be written as whole numbers.")
            if not 0 <= successor < len(jobs):
                raise refusal(
                    f"Activity {number} has the successor {successor + first}, which is not in the file."
                )
            activities[successor]["predecessors"].append(job.id or str(number))
    resources = [{"id": name, "unit_cost": price} for name, price in zip(names, prices, strict=True)]
    return {"resources": resources, "activities": activities}
