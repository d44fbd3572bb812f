import re

from lowpeak.service.project import exact_json
from tests.service.builders import EXAMPLE, early


def test_the_manual_s_project_and_calendar_can_be_solved_together():
    page = (EXAMPLE.parents[1] / "docs" / "project.md").read_text("utf-8")
    project, *members = re.findall(r"```json\n(.*?)```", page, re.DOTALL)
    members = [member for member in members if member.startswith('"')]
    document, more = exact_json.loads(project), exact_json.loads(f"{{{','.join(members)}}}")
    available = more.pop("available")
    document["resources"].append({"id": "spare", "unit_cost": 1, "available": available})
    result = early(document | more)
    assert (result["makespan"], result["finish_date"]) == (7, "2027-03-01T14:00:00")
