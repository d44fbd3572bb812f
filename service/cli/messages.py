"""Faults, warnings and refusals for the command, whose way out is a flag."""

import shlex
from collections.abc import Iterator

from lowpeak.service.project.faults import Fault
from lowpeak.service.project.warnings import ProjectWarning
from lowpeak.service.project.ways_out import ReadExample
from lowpeak.service.results.causes import Refusal, Remedy

_MOST_CAUSES = 50


def fault_text(fault: Fault) -> str:
    where = ", at ".join(filter(None, (fault.place, fault.pointer)))
    return (f"{where}: " if where else "") + fault.detail + _in_flags(fault.read_options)


def warning_text(warning: ProjectWarning) -> str:
    return warning["message"] + _in_flags(warning.get("read_options"))


def refusal_lines(verdict: str, refusal: Refusal) -> Iterator[str]:
    causes, soonest = refusal.get("causes", []), refusal.get("soonest")
    smaller = refusal.get("smaller_crews")
    if len(causes) <= 1:
        yield f"{verdict}. {refusal['reason']}"
    else:
        yield f"{verdict}, for {len(causes):,} reasons:"
        yield from (f"  {cause['message']}" for cause in causes[:_MOST_CAUSES])
        if len(causes) > _MOST_CAUSES:
            yield f"  and {len(causes) - _MOST_CAUSES:,} more. --json has them all."
        if soonest:
            yield soonest["message"]
    remedies = (
        soonest["remedies"] if soonest else [r for cause in causes[:_MOST_CAUSES] for r in cause["remedies"]]
    )
    # A resource's later remedy is its greater one.
    if flags := {(r["field"], r["id"], r.get("predecessor")): _flag_of(r) for r in remedies if "to" in r}:
        yield f"Try: {' '.join(flags.values())}"
    if smaller:
        yield f"Or keep the limits, and let crews be smaller: --crew {smaller['min']}:1"


def max_lag_flag(predecessor: str, successor: str, link_type: str, periods: int) -> str:
    ids = (
        '"{}"'.format(name.replace('"', '""')) if {*name} & {*',"'} else name
        for name in (predecessor, successor)
    )
    return f"--max-lag {shlex.quote(','.join([*ids, link_type]) + f'={periods}')}"


def _flag_of(remedy: Remedy) -> str:
    flag = {"start": "pin"}.get(remedy["field"], remedy["field"]).replace("_", "-")
    value = str(remedy.get("to_date", remedy["to"]))
    if "predecessor" in remedy:
        return max_lag_flag(remedy["predecessor"], remedy["id"] or "", remedy["type"], remedy["to"])
    if remedy["id"] is not None:
        value = f"{remedy['id']}={value}"
    return f"--{flag} {shlex.quote(value)}"


def _in_flags(example: ReadExample | None) -> str:
    """A sentence to append."""
    flags = []
    for name, value in (example or {}).items():
        if isinstance(value, dict):
            flags += [f"--column {shlex.quote(f'{header}={role}')}" for header, role in value.items()]
        else:
            flags.append(f"--{name.replace('_', '-')} {shlex.quote(str(value))}")
    return f" For example: {' '.join(flags)}" if flags else ""
