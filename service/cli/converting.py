"""What `convert` does."""

from dataclasses import replace
from pathlib import Path

import typer

from lowpeak.library.keywords import ADJUSTMENTS, sort_keywords
from lowpeak.library.projects import adjusted
from lowpeak.library.writing import FORMATS, Solved, json_file, write_answer
from lowpeak.service.cli.display import print_note, print_warnings
from lowpeak.service.cli.flags import PlanFlags
from lowpeak.service.cli.inputs import load_input, refusing_bad_input
from lowpeak.service.cli.outputs import check_targets, print_written
from lowpeak.service.cli.searching import NO_SCHEDULE
from lowpeak.service.planning.solving import solve_project
from lowpeak.service.project import exact_json
from lowpeak.service.project.warnings import project_warnings
from lowpeak.solver.searches.common.options import Options


def convert_plan(file: Path, flags: PlanFlags, output: Path | None) -> None:
    given = load_input(file, flags)
    with given.blaming():
        accepted, origin = adjusted(given.project, sort_keywords(given.keywords, ADJUSTMENTS))
    check_targets([output], FORMATS, origin)
    print_warnings([*accepted.warnings, *project_warnings(accepted.project)], stderr=True)
    if output is None:
        print(exact_json.dumps(accepted.document, indent=2))
    elif output.suffix.lower() == ".json":
        with refusing_bad_input(output):
            output.write_bytes(json_file(accepted.document))
        print_written(output)
    else:
        _write_early_starts(output, Solved(accepted, origin))


def _write_early_starts(path: Path, solved: Solved) -> None:
    """As they are, whatever limit they pass."""
    project = solved.accepted.project
    resources = tuple(replace(resource, max=None) for resource in project.resources)
    unlimited = replace(project, resources=resources, deadline=None, confidence=None)
    result = solve_project(unlimited, Options("early-start"), warnings=solved.accepted.warnings)
    if "reason" in result:
        print_note(f"There is no schedule to write. {result['reason']}")
        raise typer.Exit(NO_SCHEDULE)
    with refusing_bad_input(path):
        notes = write_answer(path, result, solved)
    print_written(path, notes)
