"""A message names no flag or keyword. Each surface adds the way out in its own terms."""

import json
from typing import TypedDict


class ReadExample(TypedDict, total=False):
    """Reading options that show how to settle what a file leaves open."""

    encoding: str
    date_order: str
    decimal_mark: str
    project_id: str
    columns: dict[str, str]


def in_json(example: ReadExample | None) -> str:
    """A sentence to append, for a caller of the API."""
    return f" For example, send read_options={json.dumps(example, ensure_ascii=False)}." if example else ""


def in_python(example: ReadExample | None) -> str:
    """A sentence to append, for a caller of the library."""
    keywords = ", ".join(f"{name}={value!r}" for name, value in (example or {}).items())
    return f" For example, pass {keywords}." if keywords else ""
