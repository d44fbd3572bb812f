"""A job's stored result, as today's answers have it."""

from lowpeak.service.api.context import service
from lowpeak.service.api.turns import take_turn_for
from lowpeak.service.planning.completion import appraised, is_complete
from lowpeak.service.project import exact_json
from lowpeak.service.store import lookup, plans
from lowpeak.service.validation.loading import load_project

#: Only a comparison can begin so, as quotes within a name are escaped.
_COMPARISON = '"comparison":{"against":"'


def result_text(job_id: str) -> str | None:
    """Its JSON. One that has its figures is served without being parsed, as it may be very large."""
    text = lookup.result_text(service().database, job_id)
    if text is None or _COMPARISON in text:
        return text
    take_turn_for(job_id)
    answer = exact_json.loads(text)
    if is_complete(answer):
        return text
    stored = plans.project_of(service().database, job_id)
    return exact_json.dumps(appraised(load_project(stored.document), answer)) if stored else None
