"""A large plan with crew sizes, and with maximum lags, by the command: its cost, time and memory."""

import argparse
import random
import shlex
from pathlib import Path
from typing import Any

from benchmarks.search.command import solved_by_command
from lowpeak.service.cli.messages import max_lag_flag
from lowpeak.service.intake import File, accept
from lowpeak.service.planning.references import References
from lowpeak.service.project.arithmetic import ceil_div
from lowpeak.service.project.model import Project
from lowpeak.service.results.checker import linked_ends
from lowpeak.solver.warming import warm_up

MAX_LAGS = 200


def links_as_planned(project: Project) -> list[dict[str, Any]]:
    """For each link between work that can move, the least maximum lag that the plan keeps."""
    spans, timeline = References(project).chosen.audit.spans, project.timeline
    work = {a.id: a for a in project.work if a.duration and a.start is None}
    found = []
    for activity, link in ((a, link) for a in work.values() for link in a.predecessors if link.id in work):
        tail, head = (timeline.worked(link.calendar, end) for end in linked_ends(link, activity, spans))
        periods = max(link.lag, ceil_div(head - tail, timeline.ticks_a_period))
        found.append(
            {"predecessor": link.id, "successor": activity.id, "type": link.type, "max_lag": periods}
        )
    return found


def report(label: str, plan: Path, flags: list[str]) -> None:
    result, spent = solved_by_command(plan, *flags)
    planned = result["planned"]["cost"]["total"]
    print(f"{label}: {result['cost']['total']:,} against the plan's {planned:,}; {spent}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("plan", type=Path)
    plan = parser.parse_args().plan
    warm_up(["auto"], uneven=True, placing=True, modal=True)
    links = links_as_planned(accept(File(plan.name, plan.read_bytes())).project)
    drawn = random.Random(0).sample(links, min(MAX_LAGS, len(links)))
    lags = [word for link in drawn for word in shlex.split(max_lag_flag(*link.values()))]
    report("As given, 10 s", plan, ["--time-limit", "10"])
    report(f"With {len(drawn)} maximum lags, 10 s", plan, ["--time-limit", "10", *lags])
    hired = ["--time-limit", "30", "--pay", "stay"]
    report("By the stay, 30 s", plan, hired)
    report("By the stay with crews of 0.5 to 2, 30 s", plan, [*hired, "--crew", "0.5:2"])


if __name__ == "__main__":
    main()
