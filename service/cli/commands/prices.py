from pathlib import Path
from typing import Annotated

import typer

from lowpeak.service.cli.flags import PlanFile, PlanFlags, with_flag_groups

app = typer.Typer()


@app.command()
@with_flag_groups
def prices(
    file: PlanFile,
    plan_flags: PlanFlags,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="Write .csv or .xlsx. Otherwise CSV is printed."),
    ] = None,
) -> None:
    """Write a plan's own price sheet, to fill in and give back with --prices."""
    from lowpeak.service.cli.pricing import write_prices

    write_prices(file, plan_flags, output)
