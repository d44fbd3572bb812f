from typing import get_args

from lowpeak.service.results.causes import Refusal
from lowpeak.service.results.records import Appraisal, Result
from lowpeak.service.results.schemas import ResultSchema
from tests.service.builders import early, plan, task


def test_the_schema_has_every_member_of_either_kind_of_result_and_requires_those_of_both():
    scheduled, unscheduled = get_args(Result)
    fields = ResultSchema().fields
    assert set(fields) == {*scheduled.__annotations__, *unscheduled.__annotations__}
    assert {name for name, field in fields.items() if not field.required} == {
        "caveats",
        "planned",
        "finish_chain",
        "wbs",
        "risk",
        "since",
        "makespan_bound",
        *Refusal.__annotations__,
        *Appraisal.__annotations__,
        "start_date",
        "finish_date",
    }


def test_a_misspelt_or_mistyped_member_is_refused_at_any_depth():
    result = early(plan(task("a", crew=1)))
    result["usage"]["crew"]["paek"] = result["usage"]["crew"].pop("peak")
    result["schedule"][0]["start"] = None
    faults = ResultSchema().validate(result)
    assert set(faults["usage"]["crew"]["value"]) == {"peak", "paek"}
    assert set(faults["schedule"][0]) == {"start"}
