"""The four things that can be asked of a project, answered on this machine."""

from collections.abc import Mapping
from functools import partial
from typing import Any, Unpack

from lowpeak.library.errors import public_errors, refusal
from lowpeak.library.fields import PlanKeywords, SearchKeywords
from lowpeak.library.keywords import ADJUSTMENTS, OPTIONS, READING, sort_keywords, spelt_out
from lowpeak.library.projects import Source, adjusted
from lowpeak.library.results import Check, Curve, Result
from lowpeak.library.running import OnProgress, run
from lowpeak.library.starts import Starts, starts_of
from lowpeak.library.values import usual_decimals
from lowpeak.library.writing import Solved
from lowpeak.service.planning.checks import check_project
from lowpeak.service.planning.freezing import refuse_idle_freeze
from lowpeak.service.planning.solving import solve_project
from lowpeak.service.results.records import Answer
from lowpeak.service.validation.loading import refuse_oversized_search
from lowpeak.service.validation.starts import load_former


@spelt_out
def solve(
    project: Source,
    *,
    start_from: Starts | None = None,
    on_progress: OnProgress | None = None,
    **keywords: Unpack[SearchKeywords],
) -> Result:
    """Finds the cheapest capacities, and a schedule that fits them.

    Ctrl-C stops the search, and this returns its best so far. A second Ctrl-C, or one before the search has
    begun, raises `KeyboardInterrupt`.

    Args:
        project: A `Project`, or whatever `read` takes.
        start_from: Where the search begins: an earlier result, the path of its JSON, or starts by activity
            id. They may be partial or out of date.
        on_progress: Called with a `Progress` several times a second, on the calling thread. If it returns
            True, the search stops and keeps its best.
        **keywords: By their JSON names: the options of docs/project.md, such as `time_limit` (10 seconds) and
            `seed`; the adjustments of docs/api.md, such as `prices`, `deadline` and `pay`; and the keywords
            of `read`. `price_sheet` is a file of prices, which the adjustments override.

    Returns:
        The result, recounted by an independent checker. An impossible project is no error: its result has
        the `status` "infeasible" and a `reason`.

    Raises:
        InvalidInput: The project or a keyword is faulty.
        OSError: A file cannot be opened.
    """
    return Result(*_search("solve", project, start_from, on_progress, keywords))


@spelt_out
def level(
    project: Source,
    *,
    start_from: Starts | None = None,
    on_progress: OnProgress | None = None,
    **keywords: Unpack[SearchKeywords],
) -> Result:
    """Finds the soonest finish with the crews at hand: each resource's `max`, or else the units in its file.

    It sets `due` and `deadline` aside. The arguments, the errors and Ctrl-C are as for `solve`.

    Returns:
        The result. Its `status` and `gap` speak of the finish, and none is sooner than `makespan_bound`.
    """
    return Result(*_search("level", project, start_from, on_progress, keywords))


@spelt_out
def curve(
    project: Source, *, on_progress: OnProgress | None = None, **keywords: Unpack[SearchKeywords]
) -> Curve:
    """Finds what each finish date costs in crews and machines.

    It tries `points` dates (20), which share one `time_limit`, and sets the `deadline` aside. The arguments,
    the errors and Ctrl-C are as for `solve`.

    Returns:
        The curve, whose `points` are results.
    """
    return Curve(*_search("curve", project, None, on_progress, keywords))


@spelt_out
def check(project: Source, schedule: Starts | None = None, **keywords: Unpack[PlanKeywords]) -> Check:
    """Validates a project and finds its critical path, with no search. It can price a schedule too.

    Args:
        project: A `Project`, or whatever `read` takes.
        schedule: A result, the path of its JSON, or a start for every activity by id.
        **keywords: The adjustments, the `price_sheet` and the keywords of `read`, as for `solve`.

    Returns:
        The check. A schedule that breaks a rule is no error: see its `schedule.broken_rules`.

    Raises:
        InvalidInput: The project, the schedule or a keyword is faulty.
        OSError: A file cannot be opened.
    """
    accepted, origin = adjusted(project, sort_keywords(keywords, ADJUSTMENTS, READING))
    starts = None if schedule is None else starts_of(schedule, "/schedule")[0]
    with public_errors(), usual_decimals():
        return Check(check_project(accepted.project, starts, accepted.warnings), Solved(accepted, origin))


def _search(
    kind: str,
    project: Source,
    start_from: Starts | None,
    on_progress: OnProgress | None,
    given: Mapping[str, Any],
) -> tuple[Answer, Solved]:
    keywords = sort_keywords(given, OPTIONS, ADJUSTMENTS, READING)
    document, pointer = (None, "") if start_from is None else starts_of(start_from, "/start_from")
    accepted, origin = adjusted(project, keywords, is_level=kind == "level", former=document)
    options, former = OPTIONS.load(keywords.options), None
    with public_errors():
        refuse_oversized_search(accepted.project, options)
        if start_from is not None and not (former := load_former(document, accepted.project, pointer)).starts:
            raise refusal("/start_from", "It has no start for any activity of this project.")
        refuse_idle_freeze(accepted.project, former is not None, "/freeze")
    search = partial(
        solve_project,
        accepted.project,
        options,
        kind=kind,
        former=former,
        warnings=accepted.warnings,
    )
    answer, is_stopped = run(search, options.algorithm, on_progress)
    return answer, Solved(accepted, origin, is_stopped)
