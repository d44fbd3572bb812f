from pathlib import Path
from typing import Annotated

import typer

from service.cli.flags import AsJson, PlanFile, PlanFlags, Report, SearchFlags, with_flag_groups

app = typer.Typer()


@app.command()
@with_flag_groups
def solve(
    file: PlanFile,
    search_flags: SearchFlags,
    plan_flags: PlanFlags,
    output: Annotated[
        list[Path] | None,
        typer.Option(
            "--output", "-o", metavar="FILE", help="Write .json, .csv, .xlsx, .xml or .xer. Repeatable."
        ),
    ] = None,
    report: Report = None,
    start_from: Annotated[
        Path | None, typer.Option(metavar="RESULT.json", help="Begin with the schedule of an earlier result.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Find the cheapest capacities for a plan, and a schedule that fits them. Needs no server."""
    from service.cli import display, inputs, outputs, searching

    options = inputs.search_options(search_flags)
    given = inputs.load_input(file, plan_flags)
    starts = None if start_from is None else inputs.earlier_starts(start_from, given.accepted.project)
    outputs.check_targets(output or (), outputs.FORMATS, file, given)
    outputs.check_targets([report], outputs.PAGES, file, given)
    result = searching.search(given.accepted, options, "solve", starts)
    searching.deliver(given, result, [*(output or ()), report], as_json=as_json)
    if not (output or report or as_json):
        display.print_note(
            "For the schedule itself, add --output schedule.xlsx, --report report.html or --json."
        )
