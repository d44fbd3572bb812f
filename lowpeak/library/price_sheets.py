"""Writes a plan's own price sheet."""

import os
from pathlib import Path
from typing import Unpack

from lowpeak.library.errors import refusal
from lowpeak.library.fields import PlanKeywords
from lowpeak.library.files import path_of
from lowpeak.library.keywords import ADJUSTMENTS, READING, sort_keywords, spelt_out
from lowpeak.library.projects import Source, adjusted
from lowpeak.library.values import usual_decimals
from lowpeak.library.writing import refuse_unwritable
from lowpeak.service.intake import Accepted

SUFFIXES = (".csv", ".xlsx")


@spelt_out
def write_price_sheet(
    project: Source, path: str | os.PathLike[str], **keywords: Unpack[PlanKeywords]
) -> None:
    """Writes a project's prices, limits and dates as a sheet, to fill in and give back as `price_sheet`.

    Args:
        project: A `Project`, or whatever `read` takes.
        path: Its name ends in `.csv` or `.xlsx`.
        **keywords: The adjustments, the `price_sheet` and the keywords of `read`, as for `solve`. The sheet
            holds what they make of the project.

    Raises:
        InvalidInput: The project, the path or a keyword is faulty.
        OSError: A file cannot be opened.
    """
    if (target := path_of(path)) is None:
        raise refusal("/path", f"Must be a path, not {type(path).__name__}.")
    accepted, origin = adjusted(project, sort_keywords(keywords, ADJUSTMENTS, READING))
    refuse_unwritable(target, SUFFIXES, origin)
    save_price_sheet(target, accepted)


@usual_decimals()
def save_price_sheet(path: Path, accepted: Accepted) -> None:
    path.write_bytes(accepted.as_price_sheet("xlsx" if path.suffix.lower() == ".xlsx" else "csv"))
