"""What `prices` does."""

import sys
from pathlib import Path

from lowpeak.library.keywords import ADJUSTMENTS, sort_keywords
from lowpeak.library.price_sheets import SUFFIXES, save_price_sheet
from lowpeak.library.projects import adjusted
from lowpeak.service.cli.display import print_warnings
from lowpeak.service.cli.flags import PlanFlags
from lowpeak.service.cli.inputs import load_input, refusing_bad_input
from lowpeak.service.cli.outputs import check_targets, print_written


def write_prices(file: Path, flags: PlanFlags, output: Path | None) -> None:
    given = load_input(file, flags)
    with given.blaming():
        accepted, origin = adjusted(given.project, sort_keywords(given.keywords, ADJUSTMENTS))
    check_targets([output], SUFFIXES, origin)
    if accepted.price_sheet:
        # What it left out of a sheet that was given is missing from the one that is written.
        print_warnings(accepted.price_sheet.warnings, stderr=True)
    if output is None:
        sys.stdout.buffer.write(accepted.as_price_sheet("csv"))
        return
    with refusing_bad_input(output):
        save_price_sheet(output, accepted)
    print_written(output)
