"""The options of a search."""

from typing import Any

from marshmallow import fields, post_load, validate

from lowpeak.service.project import limits
from lowpeak.service.validation.fields import Flag, Many, Real, StrictSchema, Whole, about
from lowpeak.solver.searches.common.options import ALGORITHMS, Options
from lowpeak.solver.searches.ga.settings import GaSettings
from lowpeak.solver.searches.mbs.settings import MaeaSettings


class _EvolutionSchema(StrictSchema):
    generations = Whole(0, 10**9)
    crossover_probability = Real(1)
    mutation_probability = Real(1)
    restart = Flag(metadata=about("Whether to start again, keeping the best, while time is left."))


class MaeaSettingsSchema(_EvolutionSchema):
    rows = Whole(1, 100)
    columns = Whole(1, 100)
    competition_probability = Real(1)
    self_learning_probability = Real(1)
    self_learning_tries = Whole(0, 10_000)
    move_modes = Many(Whole(0, 3), validate=validate.Length(min=1, max=4))
    directed_mutation = Flag()

    @post_load
    def _settings(self, data: dict[str, Any], **kwargs: Any) -> MaeaSettings:
        if "move_modes" in data:
            data["move_modes"] = tuple(data["move_modes"])
        return MaeaSettings(**data)


class GaSettingsSchema(_EvolutionSchema):
    population = Whole(2, 10_000)

    @post_load
    def _settings(self, data: dict[str, Any], **kwargs: Any) -> GaSettings:
        return GaSettings(**data)


class OptionsSchema(StrictSchema):
    algorithm = fields.String(validate=validate.OneOf(ALGORITHMS), metadata=about("`auto` by default."))
    time_limit = Real(
        limits.MAX_TIME_LIMIT,
        validate=validate.Range(min=0, min_inclusive=False, error="Must be more than 0."),
        metadata=about("Seconds of search, 10 by default."),
    )
    max_evaluations = Whole(
        1, 10**15, allow_none=True, metadata=about("Stop after trying this many schedules.")
    )
    seed = Whole(0, 2**63 - 1)
    threads = Whole(1, limits.MAX_THREADS)
    points = Whole(
        2, limits.MAX_CURVE_POINTS, metadata=about("How many finish dates a curve tries, 20 by default.")
    )
    runs = Whole(
        1,
        limits.MAX_RUNS,
        allow_none=True,
        metadata=about("How often an uncertain project's result is played out."),
    )
    mbs_maea = fields.Nested(MaeaSettingsSchema, data_key="mbs-maea")
    ga = fields.Nested(GaSettingsSchema)

    @post_load
    def _options(self, data: dict[str, Any], **kwargs: Any) -> Options:
        return Options(**data)
