from decimal import Decimal

import pytest
from lxml import etree

from lowpeak.service.formats.decoding import sizes
from tests.service.formats import uneven_plans
from tests.service.formats.files import (
    SAMPLES,
    activities,
    codes,
    column,
    document,
    early,
    exported,
    pmxml,
    refused,
    tag,
    unmarked,
    warned,
    xml_activity,
    xml_link,
    xml_use,
)
from tests.service.formats.java import written_by_mpxj

PLAN = SAMPLES["primavera.xml"]


def test_its_calendar_links_progress_and_assignments_are_read():
    result = early(PLAN)
    assert column(result, "start_date") == {
        "A1": "2027-03-01T08:00:00",
        "A2": "2027-03-04T13:00:00",
        "A3": "2027-03-01T08:00:00",
        "A4": "2027-03-08T17:00:00",
    }
    read = activities(PLAN)
    assert read["A2"]["demands"] == {"CREW": Decimal("0.5")}
    assert read["A3"]["demands"] == {"CREW": {"units": 1, "duration": 4}}
    assert document(PLAN)["resources"][0]["from_file"]["max"] == 3


def test_a_plan_is_the_same_project_as_xer_and_as_mpxj_writes_it_in_xml(tmp_path):
    plans = {name: text for name, text in uneven_plans.all_plans().items() if name.endswith(".xer")}
    assert len(plans) > 5
    for name, data in written_by_mpxj(tmp_path, "PMXML", plans).items():
        ours, theirs = early(plans[name]), early(data)
        assert (theirs["schedule"], theirs["usage"]) == (ours["schedule"], ours["usage"]), name


def test_p6s_own_two_exports_give_the_same_projects(public_data):
    as_xer, as_xml = (
        (public_data / "plans" / name).read_bytes() for name in ("p6_ozbuild.xer", "more/pmxml_ozb14.xml")
    )
    for name in (
        "OZB-05",
        "OZB-07",
        "OZB-09",
        "OZB-13",
        "OZB-14",
        "OZB-14 2nd Update",
        "OZB-16",
        "OZB-18",
        "OZB-20",
    ):
        assert document(as_xml, project_id=name) == document(as_xer, project_id=name), name


def test_a_baseline_is_left_out_though_it_has_the_same_keys():
    baseline = tag(
        "BaselineProject", xml_activity(1, 80), xml_activity(9), xml_use(1, 5), Id="Tender", ObjectId=2
    )
    result = early(pmxml(xml_activity(1), xml_use(1), outside=baseline))
    assert (result["capacities"], result["makespan"], len(result["schedule"])) == ({"CREW": 1}, 1, 1)
    assert "left out: Tender" in str(result["warnings"])


def test_a_curve_shapes_its_assignment():
    curve = tag(
        "ResourceCurve",
        tag("Values", **{f"Value{5 * n}": 10 if n > 10 else 0 for n in range(21)}),
        ObjectId=4,
    )
    plan = pmxml(xml_activity(1, 160), xml_use(1, 1, ResourceCurveObjectId=4), outside=curve)
    assert activities(plan)["A1"]["demands"] == {"CREW": {"units": 2, "offset": 10, "duration": 10}}


@pytest.mark.parametrize(
    ("member", "cause"),
    [
        (xml_activity(2, Type="Task"), "Type is 'Task', and none of: Task Dependent"),
        (xml_activity(2, "eight"), "PlannedDuration is 'eight', which is not a number"),
        (xml_activity(2, ""), "no duration, in PlannedDuration"),
        (xml_activity(1), "no ObjectId of its own"),
        (xml_activity(2) + xml_link(1, 2, "Finish"), "Type is 'Finish', and none of"),
        (xml_activity(2, ActualStartDate="1/2/2027"), "ActualStartDate is '1/2/2027'"),
    ],
)
def test_a_fault_names_the_line_and_the_field_as_the_file_has_it(member, cause):
    assert cause in (message := refused(pmxml(xml_activity(1), member))) and "line " in message


def test_a_control_character_or_a_comment_in_a_field_does_no_harm():
    read = activities(pmxml(xml_activity(1, "1<!-- was 8 -->6", Name="Dig&#0;&#x1B;deep")))["A1"]
    assert (read["name"], read["duration"]) == ("Dig  deep", 2)


def test_a_link_to_another_projects_activity_is_said():
    assert warned(early(pmxml(xml_activity(1), xml_link(99, 1))), "missing-task") == ["A1"]


def test_the_limits_of_xml_hold_for_it():
    assert "nested more than 256" in refused("<APIBusinessObjects>" + "<Project>" * 300)
    assert "XML tags" in refused("<APIBusinessObjects>" + "<a/>" * sizes.MAX_XML_MARKS)
    assert "entities" in refused('<!DOCTYPE a [<!ENTITY n "x">]>' + PLAN.partition("\n")[2])
    assert "cut short" in refused(PLAN[:-200])


def test_what_is_written_back_is_read_with_the_new_starts_and_keeps_the_rest():
    plan = PLAN.replace("<Id>A3</Id>", "<Id>A3</Id><Notes>keep me</Notes>")
    data, result = exported("pmxml", plan)
    again = early(unmarked(data))
    assert column(again, "start_date") == column(result, "start_date") != column(early(plan), "start_date")
    assert b"keep me" in data and "later-than-stored" not in codes(again)
    for activity in etree.fromstring(data).iter("{*}Activity"):
        names = [etree.QName(field).localname.lower() for field in activity if "Notes" not in field.tag]
        assert names == sorted(names)
