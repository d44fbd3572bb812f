"""Going on from where an earlier attempt stopped."""

from dataclasses import replace

from lowpeak.service.project import exact_json
from lowpeak.service.project.former import Former
from lowpeak.service.project.model import Project
from lowpeak.service.results.points import scheduled_points
from lowpeak.service.results.records import Answer, Scheduled
from lowpeak.service.store.attempts import Attempt, Effort
from lowpeak.service.validation.starts import load_former
from lowpeak.solver.searches.common.options import Options


def remaining(options: Options, spent: Effort) -> Options:
    """What is left of the budget, and never less than a tenth of the time."""
    return replace(
        options,
        time_limit=max(options.time_limit - spent.seconds, options.time_limit / 10),
        max_evaluations=options.max_evaluations and max(options.max_evaluations - spent.evaluations, 1),
    )


def former(attempt: Attempt, project: Project) -> Former | None:
    """The schedule that the job was to start from."""
    text = attempt.plan.former_text
    found = load_former(exact_json.loads(text), project) if text else Former(attempt.plan.starts or {})
    return found if found.starts else None


def resumed(attempt: Attempt, project: Project) -> Former | None:
    stored = scheduled_points(attempt.best) if attempt.kind != "curve" else None
    return load_former(stored[0]["schedule"], project) if stored else None


def evaluations(result: Answer | None) -> int:
    return max((point["search"]["evaluations"] for point in scheduled_points(result)), default=0)


def combine(attempt: Attempt, result: Answer) -> Answer:
    """The result, but no worse than what earlier attempts stored, and with their effort counted."""
    stored, found = scheduled_points(attempt.best), scheduled_points(result)
    if attempt.best is None or not stored:
        return result
    if not found:
        return attempt.best
    found = [_with_effort(point, attempt.spent) for point in found]
    if attempt.kind == "solve":
        return min(found + stored, key=lambda point: point["cost"]["total"])
    if attempt.kind == "level":
        return min(found + stored, key=_sure_finish)
    curve: list[Scheduled] = []
    for point in sorted(found + stored, key=lambda point: (point["makespan"], point["cost"]["resources"])):
        if not curve or point["cost"]["resources"] < curve[-1]["cost"]["resources"]:
            curve.append(point)
    return {"points": [*curve]}


def _sure_finish(result: Scheduled) -> int:
    """With a confidence, that is what levelling aims at."""
    return result["risk"]["sure_by"]["finish"] if "sure_by" in result.get("risk", ()) else result["makespan"]


def _with_effort(result: Scheduled, spent: Effort) -> Scheduled:
    search = result["search"].copy()
    search["seconds"] = round(float(search["seconds"]) + spent.seconds, 3)
    search["evaluations"] += spent.evaluations
    return {**result, "search": search}
