"""A variant of a known project loads as it would alone."""

import random
from dataclasses import replace

import pytest

from lowpeak.service.project.faults import InvalidInput
from lowpeak.service.validation import loading
from lowpeak.service.validation.known import varying
from lowpeak.service.validation.loading import load_project
from tests.stack.client import example

OF_AN_ACTIVITY = [
    {"duration": 7},
    {"duration": -1},
    {"duration": 10**7, "not_before": 10**7},
    {"demands": {"crane": 2}},
    {"demands": {"none": 2}},
    {"demands": {"crane": {"units": 1, "calendar": "nights"}}},
    {"calendar": "nights"},
    {"start": "2027-03-10", "pin": {}},
    {"start": "1999-01-01"},
    {"estimate": {"min": 900, "max": 901}},
    {"predecessors": ["none"]},
    {"id": "twin"},
]
OF_THE_PROJECT = [
    {},
    {"deadline": 90},
    {"due": None, "deadline": None},
    {"confidence": 0.8},
    {"uncertainty": "typical"},
]


def outcome(document):
    try:
        return replace(load_project(document), calendar=None, calendars={})  # Those compare by identity.
    except InvalidInput as error:
        return error.faults


@pytest.mark.parametrize("seed", range(60))
def test_a_variant_has_the_same_project_or_the_same_faults(seed):
    chance, known = random.Random(seed), example() | {"calendars": {"nights": {"hours": ["18:00-23:00"]}}}
    activities = list(known["activities"])
    for place in chance.sample(range(len(activities)), chance.randint(0, 2)):
        activities[place] = activities[place] | chance.choice(OF_AN_ACTIVITY)
    variant = known | {"activities": activities} | chance.choice(OF_THE_PROJECT)
    alone = outcome(variant)
    with varying(known, load_project(known)):
        assert outcome(variant) == alone


def test_only_what_has_changed_is_read(monkeypatch):
    known, read, sizes = example(), loading._read, []
    project = load_project(known)
    monkeypatch.setattr(
        loading, "_read", lambda given, *more: sizes.append(len(given["activities"])) or read(given, *more)
    )
    *others, last = known["activities"]
    with varying(known, project):
        assert (
            load_project(known | {"activities": [*others, last | {"duration": 77}]}).activities[-1].duration
            == 77
        )
    assert sizes == [1]
