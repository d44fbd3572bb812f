"""The shapes that only the routes of checks have."""

from marshmallow import Schema, fields, validate

from lowpeak.service.api.request_schemas import CheckRequestSchema, CheckUploadSchema
from lowpeak.service.planning.adjustments import AdjustmentsSchema
from lowpeak.service.results.schemas import CheckSchema
from lowpeak.service.validation.fields import StrictSchema, about
from lowpeak.service.validation.project_schema import ProjectSchema


class SheetColumnSchema(Schema):
    header = fields.String(required=True, metadata=about("Its letter, if it has none or shares it."))
    role = fields.String(
        required=True, metadata=about("What it was read as. `read_options.columns` overrules.")
    )
    in_doubt = fields.Boolean(required=True, metadata=about("Whether that rests on a guess."))


class FileProjectSchema(Schema):
    id = fields.String(required=True, metadata=about("As `read_options.project_id` takes it."))
    name = fields.String(required=True)
    activities = fields.Integer(required=True)


class PriceSheetSchema(Schema):
    adjustments = fields.Nested(
        AdjustmentsSchema, required=True, metadata=about("By resource id, with rates for one period.")
    )
    warnings = fields.List(
        CheckSchema().fields["warnings"].inner,  # type: ignore[attr-defined]
        required=True,
        metadata=about("Those of the check's warnings that are about the sheet."),
    )


CheckAnswerSchema = CheckSchema.from_dict(
    {
        "project": fields.Nested(
            ProjectSchema, metadata=about("As converted. Only after an upload or adjustments.")
        ),
        "format": fields.String(metadata=about("What the uploaded file was read as.")),
        "columns": fields.List(fields.Nested(SheetColumnSchema), metadata=about("Only of a sheet.")),
        "projects": fields.List(
            fields.Nested(FileProjectSchema), metadata=about("Only of a Primavera file that holds several.")
        ),
        "price_sheet": fields.Nested(PriceSheetSchema, metadata=about("What `prices` was read as.")),
    },
    name="CheckAnswerSchema",
)


class PriceSheetRequestSchema(CheckRequestSchema):
    class Meta:
        exclude = ("schedule",)


class PriceSheetUploadSchema(CheckUploadSchema):
    class Meta:
        exclude = ("schedule",)


class PriceSheetQuerySchema(StrictSchema):
    format = fields.String(load_default="csv", validate=validate.OneOf(("csv", "xlsx")))
