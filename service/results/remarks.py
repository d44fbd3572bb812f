"""What a planner should know in order to read a result's figures."""

from collections.abc import Iterator, Mapping, Sequence

from lowpeak.service.project.model import Project
from lowpeak.service.project.names import activity_names, resource_names
from lowpeak.service.project.phrases import counted, units_text
from lowpeak.service.results.needs import Need
from lowpeak.service.results.records import Comparison, Found, Tally
from lowpeak.service.results.risk_records import Remark
from lowpeak.service.results.tally import money_text

#: A demand of at least so many units, and so many times that of any other activity, is in doubt.
_DOUBTFUL_UNITS, _DOUBTFUL_TIMES = 10, 5
_MOST_DOUBTS = 3


def is_untried(found: Found) -> bool:
    """Whether the time ran out before the first trial. Two of the algorithms count none."""
    search = found["search"]
    counts_trials = search["algorithm"] not in ("early-start", "cp-sat")
    return counts_trials and not search["evaluations"] and found["status"] != "optimal"


def on_the_search(found: Found, comparison: Comparison, *, is_point: bool) -> Iterator[Remark]:
    if is_untried(found):
        yield _remark("no-trial", "The search ended before it had tried a schedule. Give it more time.")
    elif "makespan_bound" in found or comparison["saving"] > 0 or not found["capacities"]:
        return
    elif comparison["over_limit"]:
        yield _remark("over-limit", "Those dates would need more units than are allowed.")
    elif not is_point and not comparison["later"]:
        yield _remark("later-finish", "A later finish may need fewer resources.")


def on_the_prices(project: Project, unpriced: Sequence[str], tally: Tally) -> Iterator[Remark]:
    if unpriced and tally["money"] is None:
        yield _remark("unpriced", "With no prices, this counts the crews and machines that are not owned.")
    elif unpriced:
        resources = counted(len(unpriced), "resource")
        yield _remark("unpriced", f"No price is set for {resources}, so the money leaves them out.")
    if any(r.is_rated for r in project.resources) and not any(r.is_hired for r in project.resources):
        yield _remark("paid-throughout", "Each unit is paid for the whole project, on site or not.")


def on_the_budget(project: Project, tally: Tally) -> Iterator[Remark]:
    if (budget := project.file_budget) is None:
        return
    parts = {
        "materials": budget.materials,
        "expenses": budget.expenses,
        "sums for labour and plant that have no rate": budget.unrated,
        "work that is done or is not scheduled here": budget.unscheduled,
    }
    message = f"The file's budget is {money_text(budget.total)}"
    if tally["money"] is None:
        yield _remark("budget", f"{message}. It gives no rates, so nothing here is priced.")
        return
    message += f", beside {money_text(tally['money'])} here."
    if left_out := [f"{money_text(amount)} of {name}" for name, amount in parts.items() if amount]:
        message += f" The cost here leaves out {'; '.join(left_out)}."
    yield _remark("budget", f"{message} A budget pays for the hours worked, and this cost for idle time too.")


def on_lone_demands(
    project: Project, needs: Mapping[str, list[Need]], comparison: Comparison
) -> Iterator[Remark]:
    """Those on the dearest resources first."""
    dearest_first = sorted(comparison["resources"], key=lambda resource: -resource["cost"])
    doubtful = [resource["id"] for resource in dearest_first if _is_doubtful(needs[resource["id"]])]
    if not doubtful:
        return
    activities, resources = activity_names(project), resource_names(project)
    for resource in doubtful[:_MOST_DOUBTS]:
        most, next_most = needs[resource]
        yield _remark(
            "lone-demand",
            f"{activities[most.activity]} alone needs {units_text(most.units)} of {resources[resource]}, "
            f"and no other activity more than {units_text(next_most.units)}. "
            "Check that this is no slip of the pen.",
        )


def _is_doubtful(needs: list[Need]) -> bool:
    if len(needs) < 2:
        return False
    most, next_most = needs
    return most.units >= _DOUBTFUL_UNITS and most.units >= _DOUBTFUL_TIMES * next_most.units


def _remark(code: str, message: str) -> Remark:
    return {"code": code, "message": message}
