"""From a request to a batch that can be stored, or to what is wrong with it."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from lowpeak.service.api.bodies import Body
from lowpeak.service.api.context import service
from lowpeak.service.api.projects import Earlier, Faults, load_members, project_from
from lowpeak.service.api.request_schemas import BatchRequestSchema, BatchUploadSchema
from lowpeak.service.api.submissions import (
    Origin,
    options_of,
    origin_of,
    refuse_faulty_starts,
    refuse_unanswerable,
    submission_of,
)
from lowpeak.service.api.turns import take_turn
from lowpeak.service.formats.reading import Imported
from lowpeak.service.planning.adjustments import Adjustments
from lowpeak.service.project.faults import Fault, InvalidInput, pointer_to
from lowpeak.service.store.submission import Idempotency, Scenario, Submission, scenario_of
from lowpeak.service.validation.known import varying

#: Each scenario with a fault takes a whole reading of the project, so the rest are not looked at.
_MOST_FAULTY = 10
#: Of all that the scenarios do not share, which is held in memory until it is stored.
MOST_OWN_BYTES = 128 * 2**20
#: Times the activities. A batch with more takes its turn, as a large request does.
_FEW_SCENARIOS = 20_000


def batch_from(body: Body, idempotency: Idempotency | None) -> tuple[Submission, list[Scenario]]:
    """What its scenarios share, and each of them."""
    faults = Faults()
    members = load_members(body, BatchRequestSchema, BatchUploadSchema, faults)
    origin = origin_of(body, members, faults)
    members, accepted, upload = origin.completing(members), None, None
    scenarios = members.get("scenarios", [])
    with faults.gathered():
        members["options"], _ = options_of(members.get("options"), origin.options)
    with faults.gathered():
        # What a kind adds to the adjustments is for each scenario to add.
        accepted, upload = project_from(body, {**members, "kind": None}, origin.earlier, is_open=True)
        refuse_faulty_starts(origin, accepted.project)
    if len(scenarios) > (most := service().settings.max_queued):
        faults.found.append(Fault("/scenarios", f"Here a key may have at most {most:,} queued jobs."))
    faults.refuse_if_any()
    assert accepted is not None
    if len(scenarios) * len(accepted.project.activities) > _FEW_SCENARIOS:
        take_turn()

    shared = submission_of(body, members, accepted, upload, origin, idempotency)
    made, size, faulty = [], 0, 0
    with varying(accepted.document, accepted.project):
        for index, scenario in enumerate(scenarios):
            try:
                own = _submission(shared, members, origin, scenario, body.members["scenarios"][index])
            except InvalidInput as error:
                faults.found += (_placed(fault, index) for fault in error.faults)
                if (faulty := faulty + 1) == _MOST_FAULTY:
                    break
                continue
            made.append(scenario_of(shared, own))
            if (size := size + len(made[-1].project) + len(made[-1].warnings)) > MOST_OWN_BYTES:
                detail = (
                    f"Up to this one, the scenarios change over {MOST_OWN_BYTES >> 20} MiB of the project. "
                    "Give what they have in common as the batch's own adjustments, or send fewer."
                )
                raise InvalidInput([*faults.found, Fault(pointer_to("/scenarios", index), detail)])
    faults.refuse_if_any()
    return shared, made


def _submission(
    shared: Submission,
    of_batch: Mapping[str, Any],
    origin: Origin,
    scenario: Mapping[str, Any],
    as_sent: dict[str, Any],
) -> Submission:
    """A scenario is a what-if of the batch's project, with the batch's adjustments in that already."""
    members = origin.completing({**scenario, "kind": scenario.get("kind") or shared.kind})
    members["options"], options = options_of(scenario.get("options"), dict(shared.options))
    if members["kind"] == "level" and (limits := getattr(of_batch.get("adjustments"), "limits", None)):
        members["adjustments"] = Adjustments(limits=limits).overridden_by(
            members.get("adjustments") or Adjustments()
        )
    body, earlier = Body(as_sent), Earlier(Imported(shared.project, list(shared.warnings)), shared.upload)
    accepted, upload = project_from(body, members, earlier)
    refuse_unanswerable(accepted.project, members, options, origin)
    return replace(
        submission_of(body, members, accepted, upload, origin),
        tags=shared.tags,
        file_name=shared.file_name,
        metadata=scenario.get("metadata", shared.metadata),
        priority=shared.priority,
    )


def _placed(fault: Fault, index: int) -> Fault:
    """The batch's own project is sound, so a fault in that is one of the scenario's making."""
    scenario = pointer_to("/scenarios", index)
    if fault.pointer.startswith(("/adjustments", "/options")):
        return replace(fault, pointer=scenario + fault.pointer)
    return replace(
        fault,
        pointer=scenario,
        detail=f"At {fault.pointer}: {fault.detail}" if fault.pointer else fault.detail,
    )
