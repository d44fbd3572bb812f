"""How an answer shows itself: in a line, and as HTML in a notebook."""

from collections.abc import Mapping, Sequence
from html import escape
from typing import Any

from lowpeak.library.rows import name_of
from lowpeak.service.project.model import Project
from lowpeak.service.project.phrases import counted, time_text
from lowpeak.service.results.comparison import LABELS
from lowpeak.service.results.points import cheapest_point, points_of, scheduled_points
from lowpeak.service.results.records import Answer, Scheduled
from lowpeak.service.results.risk_words import risk_sentences, sure_columns
from lowpeak.service.results.tally import money_text, tally_columns, tally_text

_MOST_ROWS = 30
_MOST_WARNINGS = 5


def headline(answer: Answer) -> str:
    if not (best := cheapest_point(answer)):
        result: Mapping[str, Any] = points_of(answer)[0]
        return f"{result['status']}. {result['reason']}"
    verb = "needs" if best["tally"]["money"] is None else "cost"
    line = f"{best['status']}, {verb} {tally_text(best['tally'])}, finish {_finish(best)}"
    if "risk" in best:
        line += f", {best['risk']['headline'][0].lower()}{best['risk']['headline'][1:]}"
    if "points" in answer:
        line = f"{counted(len(answer['points']), 'point')}; the cheapest is {line}"
    return line + _count_of_warnings(best)


def check_headline(check: Mapping[str, Any]) -> str:
    line = f"critical path of {counted(check['critical_path'], 'period')}"
    if given := check.get("schedule"):
        verdict = "is valid" if given["valid"] else f"breaks {counted(len(given['broken_rules']), 'rule')}"
        line += (
            f"; the schedule {verdict}, cost {money_text(given['cost']['total'])}, finish {_finish(given)}"
        )
    return line + _count_of_warnings(check)


def html_of(project: Project, answer: Answer) -> str:
    best = cheapest_point(answer)
    parts = [f"<p><b>{escape(project.name or 'Project')}</b>: {escape(headline(answer))}</p>"]
    if best and "points" in answer:
        parts.append(_points(project, scheduled_points(answer)))
    elif best:
        parts += [*map(_paragraph, _verdict(best)), _comparison(project, best)]
    warnings = [found["message"] for found in (best or points_of(answer)[0])["warnings"]]
    if len(warnings) > _MOST_WARNINGS:
        warnings[_MOST_WARNINGS:] = [f"And {len(warnings) - _MOST_WARNINGS:,} more, in .warnings."]
    if warnings:
        parts.append(f"<ul>{''.join(f'<li>{escape(message)}</li>' for message in warnings)}</ul>")
    # The classes keep a notebook from setting what stands between two dollar signs as a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def _finish(figures: Mapping[str, Any]) -> str:
    return time_text(figures.get("finish_date") or figures["makespan"])


def _count_of_warnings(answer: Mapping[str, Any]) -> str:
    return f", {counted(len(answer['warnings']), 'warning')}" if answer["warnings"] else ""


def _paragraph(text: str) -> str:
    return f"<p>{escape(text)}</p>"


def _verdict(result: Scheduled) -> list[str]:
    before = result["comparison"]
    return [
        f"{before['headline']}. {before['message']} It is proved that {result['proof']['message']}.",
        *(remark["message"] for remark in result["remarks"]),
        *([" ".join(risk_sentences(result["risk"]))] if "risk" in result else []),
    ]


def _comparison(project: Project, result: Scheduled) -> str:
    before = result["comparison"]
    both: list[Mapping[str, Any]] = [result, before]
    rows = [
        [
            "Needs" if result["tally"]["money"] is None else "Cost",
            *(tally_text(each["tally"]) for each in both),
        ],
        ["Finish", *map(_finish, both)],
        *(
            [name_of(resource), *(f"{each['capacities'][resource.id]:,}" for each in both)]
            for resource in project.resources
            if result["capacities"][resource.id]
        ),
    ]
    return _table(["", "This schedule", LABELS[before["against"]]], rows)


def _points(project: Project, points: Sequence[Scheduled]) -> str:
    rows = [
        [
            _finish(point),
            *sure_columns(project, point).values(),
            *map(money_text, tally_columns(point).values()),
        ]
        for point in points
    ]
    return _table(["Finish", *sure_columns(project, points[0]), *tally_columns(points[0])], rows)


def _table(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    def line(cells: Sequence[str], tag: str) -> str:
        return f"<tr>{''.join(f'<{tag}>{escape(cell)}</{tag}>' for cell in cells)}</tr>"

    body = "".join(line(row, "td") for row in rows[:_MOST_ROWS])
    rest = f"<p>And {len(rows) - _MOST_ROWS:,} more rows.</p>" if len(rows) > _MOST_ROWS else ""
    return f"<table><thead>{line(headings, 'th')}</thead><tbody>{body}</tbody></table>{rest}"
