"""A result or a curve as one self-contained page, drawn by the same code as the page at `/`."""

from collections.abc import Mapping
from html import escape
from typing import Any

from lowpeak.service.planning.checks import check_project
from lowpeak.service.project import exact_json
from lowpeak.service.results.records import Answer
from lowpeak.service.validation.loading import load_project
from lowpeak.service.web.inlining import asset, joined_module
from lowpeak.service.web.policy import content_security_policy, hashes_of
from lowpeak.service.web.prices import answer_without_prices, project_without_prices

#: Each has a licence that must go with its copies.
_LIBRARIES = {"vendor/d3.min.js": "vendor/d3.LICENSE", "vendor/plot.umd.min.js": "vendor/plot.LICENSE"}
_STYLES = ("styles/base.css", "styles/result.css", "styles/timeline.css")
_OF_A_CHECK = ("due", "due_date", "deadline", "deadline_date", "baseline", "comparison")

_PAGE = """<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<link rel="icon" href="data:,">
<style>{style}</style>
</head>
<body>
<main><noscript>The report draws itself with JavaScript. Save it, and open it in a browser.</noscript></main>
<script type="application/json" id="data">{data}</script>
<script>{libraries}</script>
<script type="module">{module}</script>
</body>
</html>
"""


def render_report(project_document: Mapping[str, Any], result: Answer, *, prices: bool = True) -> str:
    if not prices:
        project_document = project_without_prices(project_document)
    project = load_project(project_document)
    answer = result if prices else answer_without_prices(result, project)
    data = exact_json.dumps(
        {
            "project": project_document,
            "check": _drawn(check_project(project, with_risk=False)),
            "result": answer,
        }
    )
    style = "".join(map(asset, _STYLES))
    libraries = "".join(f"/*\n{asset(licence)}*/\n{asset(code)};\n" for code, licence in _LIBRARIES.items())
    module = joined_module("report.js")
    allowed = {"script-src": hashes_of(libraries, module), "style-src": hashes_of(style), "img-src": "data:"}
    return _PAGE.format(
        policy=content_security_policy(allowed),
        title=escape(project_document.get("name") or "Resource plan"),
        style=style,
        # With no "<" left, no name can end the script element or open a comment in it.
        data=data.replace("<", "\\u003c"),
        libraries=libraries,
        module=module,
    )


def _drawn(check: Mapping[str, Any]) -> dict[str, Any]:
    """The part of a check that a report draws from."""
    return {name: check[name] for name in _OF_A_CHECK if name in check}
