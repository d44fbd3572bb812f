import io
import random
import re
import zipfile
from decimal import Decimal

import pytest
import xlsxwriter

from lowpeak.service.formats.decoding import sizes
from lowpeak.service.formats.options import ReadOptionsSchema
from lowpeak.service.formats.reading import read_plan
from lowpeak.service.project.faults import InvalidInput
from tests.service.formats.files import (
    SAMPLES,
    activities,
    codes,
    document,
    early,
    ms_task,
    mspdi,
    refused,
    warned,
    workbook,
)


@pytest.mark.parametrize(
    ("name", "kind"),
    list(
        zip(
            SAMPLES,
            ["psplib", "patterson", "dzn", "xcsp", "xer", "mspdi", "gan", "sheet", "pmxml"],
            strict=True,
        )
    ),
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_a_format_is_known_by_its_content_in_any_encoding(name, kind, encoding):
    plan = read_plan(SAMPLES[name].encode(encoding), filename="wrong.txt")
    assert (plan.format, plan.document) == (kind, document(SAMPLES[name]))


def test_project_json_comes_back_as_it_is():
    assert document('{"activities": [], "tardiness_cost": 0.1}') == {
        "activities": [],
        "tardiness_cost": Decimal("0.1"),
    }


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("cp1251", "Земляные работы"),
        ("cp1256", "أعمال الخرسانة المسلحة"),
        ("cp932", "基礎工事 コンクリート打設"),
        ("cp1250", "Układanie płytek"),
        ("cp1252", "Fundação"),
    ],
)
def test_a_guessed_code_page_is_said(encoding, name):
    data = f"ID,Name,Duration\n1,{name},2\n2,Plain,1\n".encode(encoding)
    assert activities(data)["1"]["name"] == name
    assert warned(early(data), "guessed-encoding") == ["1"]


def test_one_stray_byte_does_not_garble_a_utf8_file():
    data = "ID,Name,Duration\n1,Béton armé,2\n2,Caf".encode() + b"\xe9,1\n"
    assert [activity["name"] for activity in activities(data).values()] == ["Béton armé", "Café"]
    assert "guessed-encoding" in codes(early(data))


def test_an_encoding_that_the_file_is_not_in_is_refused():
    assert "not valid utf-8 near line 2" in refused(b"ID,Name,Duration\n1,Caf\xe9,1\n", encoding="utf-8")


@pytest.mark.parametrize("name", ["klingon", "rot13", "zlib", "a\0b"])
def test_only_a_text_encoding_is_an_option(name):
    assert "encoding" in ReadOptionsSchema().validate({"encoding": name})


def archive(name, content):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as packed:
        packed.writestr(name, content)
    return output.getvalue()


@pytest.mark.parametrize(
    ("data", "advice"),
    [
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(99) + b"MSProject.MPP14", "Save As, pick the type 'XML"),
        (b"<APIBusinessObjects/>", "no activities"),
        (b"<html><body/></html>", "'html'"),
        (b"%PDF-1.7", "PDF"),
        (b" \n", "empty"),
        (b"Dear all,\nthe plan is attached.", "header"),
        (b'// mine\n{"activities": []}', "JSON is malformed"),
        (b"[" * 100_000, "nested"),
        (archive("plan.xer", "ERMHDR"), "Unpack it"),
        (archive("xl/workbook.xml", "?"), "damaged"),
        (workbook(Plan=[["ID"]])[:500], "damaged"),
        (SAMPLES["plan.xml"][:700], "cut short"),
        ("<project><tasks>" + "<task>" * 300, "nested more than 256"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 40 else "file",
)
def test_what_cannot_be_read_is_told_the_way_out(data, advice):
    assert advice in refused(data)


def test_xml_entities_are_never_expanded(tmp_path):
    outside = tmp_path / "name.txt"
    outside.write_text("from outside")
    declaration = tmp_path / "names.dtd"
    declaration.write_text('<!ENTITY n "from outside">')
    body = mspdi(ms_task(1, Name="Dig &n;")).partition("\n")[2]
    for entity in ('"inside"', f'SYSTEM "{outside.as_uri()}"'):
        assert "entities" in refused(f"<!DOCTYPE Project [<!ENTITY n {entity}>]>{body}")
    assert activities(f'<!DOCTYPE Project SYSTEM "{declaration.as_uri()}">{body}')["1"]["name"] == "Dig"


def test_files_past_a_limit_are_refused_by_its_name():
    assert "bytes, and the limit" in refused(bytes(sizes.MAX_FILE_BYTES + 1))
    assert "XML tags" in refused("<Project>" + "<a/>" * sizes.MAX_XML_MARKS)
    assert "cells, and the limit" in refused("ID,Duration\n" + "1,1\n" * sizes.MAX_CELLS)
    assert "lines, and the limit" in refused("ERMHDR\n" + "%R\n" * sizes.MAX_LINES)
    assert "activities, and the limit" in refused("999999 1\n1\n1 1 0")


def test_a_workbook_that_unpacks_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr("lowpeak.service.formats.sheets.grids.MAX_UNPACKED_BYTES", 10**6)
    assert "when unpacked" in refused(archive("xl/workbook.xml", bytes(10**6 + 1)))


@pytest.mark.parametrize("corner", ["XFD1048576", "Z400000"])
def test_a_small_workbook_with_a_far_cell_is_refused(corner):
    output = io.BytesIO()
    with xlsxwriter.Workbook(output) as book:
        sheet = book.add_worksheet()
        sheet.write("A1", "ID")
        sheet.write(corner, "stray")
    assert "span more than" in refused(output.getvalue())


ODD_VALUES = [
    "",
    "0",
    "-1",
    "2",
    "99999999",
    "9" * 5000,
    "1e99",
    "NaN",
    "0.0001",
    "1,5",
    '"',
    "\t",
    "\n",
    "²",
    "٣",
    "9999",
]


@pytest.mark.parametrize("name", SAMPLES)
def test_a_mangled_file_is_refused_or_has_a_schedule(name):
    generator = random.Random(name)
    outcomes = set()
    for _ in range(150):
        text = SAMPLES[name]
        for _ in range(generator.randint(1, 3)):
            word = generator.choice(list(re.finditer(generator.choice([r"\d+", r"\w+|\S"]), text)))
            text = text[: word.start()] + generator.choice(ODD_VALUES) + text[word.end() :]
        try:
            plan = read_plan(text.encode())
        except InvalidInput:
            outcomes.add("refused")
            continue
        outcomes.add("read")
        if plan.format in ("xer", "pmxml", "mspdi", "gan", "sheet"):
            assert early(text)["status"] in ("feasible", "optimal")
    assert outcomes == {"read", "refused"}
