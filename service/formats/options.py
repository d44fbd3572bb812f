"""What a user may say about a file, where the file itself leaves it open."""

import codecs
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, Literal

from marshmallow import Schema, ValidationError, fields, post_load, validate

#: What a sheet's column may be. A `demand` holds units of the resource that its header names.
COLUMN_ROLES = """id name duration optimistic pessimistic start finish timeline predecessors successors
    link_type lag max_lag resources units demand not_before finish_by fixed_start constraint_type
    constraint_date complete status actual_start actual_finish active summary milestone parent level outline
    wbs ignore""".split()  # noqa: SIM905


@dataclass(frozen=True, slots=True)
class ReadOptions:
    #: The code page of a file that has no byte-order mark.
    encoding: str | None = None
    #: `dmy` or `mdy`: how a sheet means 01/02/2026.
    date_order: str | None = None
    #: `point` or `comma`: how a sheet means 1,250.
    decimal_mark: str | None = None
    #: The one project to read from a Primavera file that holds several.
    project_id: str | None = None
    #: Of the price recipe, so only research files with no prices use it.
    due_factor: Decimal | None = None
    #: By header or letter, what a sheet's columns are.
    columns: Mapping[str, str] = field(default_factory=dict)
    #: `drop`: no constraint of the file keeps work from starting sooner.
    start_constraints: str = "keep"


NO_OPTIONS = ReadOptions()

#: How a written file holds a delayed activity in its place.
Order = Literal["constraints", "links"]
ORDERS: tuple[Order, ...] = ("constraints", "links")


def check_encoding(name: str) -> None:
    try:
        b"a".decode(codecs.lookup(name).name, "ignore")
    except (LookupError, ValueError):
        raise ValidationError(f"'{name}' is not a known encoding. Try cp1252, cp1256 or utf-8.") from None


class ReadOptionsSchema(Schema):
    encoding = fields.String(
        validate=check_encoding, metadata={"description": "The file's code page, such as cp1256."}
    )
    date_order = fields.String(
        validate=validate.OneOf(["dmy", "mdy"]), metadata={"description": "How a sheet means 01/02/2026."}
    )
    decimal_mark = fields.String(
        validate=validate.OneOf(["point", "comma"]), metadata={"description": "How a sheet means 1,250."}
    )
    project_id = fields.String(
        metadata={"description": "The one project to read from a Primavera file that holds several."}
    )
    columns = fields.Dict(
        keys=fields.String(),
        values=fields.String(validate=validate.OneOf(COLUMN_ROLES)),
        metadata={"description": "What a sheet's columns are, by header or by letter."},
    )
    start_constraints = fields.String(
        validate=validate.OneOf(["keep", "drop"]),
        metadata={"description": "With `drop`, no constraint of the file keeps work from starting sooner."},
    )
    due_factor = fields.Decimal(
        validate=validate.Range(min=0, max=100, min_inclusive=False),
        metadata={"description": "The due date as a multiple of the critical path."},
    )

    @post_load
    def _build(self, values: dict[str, Any], **_: Any) -> ReadOptions:
        return ReadOptions(**values)
