"""The OpenAPI document and its page."""

from collections.abc import Callable
from importlib.metadata import version
from typing import Any

from flask import Flask
from flask_smorest import Api, Blueprint
from flask_swagger_ui import get_swaggerui_blueprint
from marshmallow import Schema

from lowpeak.service.api.problems import MEDIA_TYPE
from lowpeak.service.api.response_schemas import BatchEventSchema, JobEventSchema, ProblemSchema
from lowpeak.service.settings.environment import Settings

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]

_MEANINGS = {
    400: "The body or a header is malformed.",
    401: "An API key is needed, or the one sent is not valid.",
    403: "With no API key, only the service's own machine and page may call.",
    404: "This key has no such job or batch.",
    409: "It is not in a state that allows this.",
    413: "The body is too large.",
    414: "The address is too long.",
    415: "The body is neither JSON nor multipart.",
    422: "The request has faults. All are listed, and nothing is stored.",
    429: "Too many queued jobs, or too many large requests at once. See Retry-After.",
    503: "A part of the service is unavailable. See Retry-After.",
}
_EXAMPLE = {
    "project": {
        "due": 12,
        "tardiness_cost": 800,
        "resources": [{"id": "crew", "unit_cost": 1000}],
        "activities": [
            {"id": "dig", "duration": 4, "demands": {"crew": 3}},
            {"id": "fence", "duration": 3, "demands": {"crew": 2}},
            {"id": "pour", "duration": 5, "demands": {"crew": 2}, "predecessors": ["dig"]},
        ],
    }
}
TEXT, BYTES = {"schema": {"type": "string"}}, {"schema": {"type": "string", "format": "binary"}}
_SIGNING_HEADERS = {
    "webhook-id": "The same for every attempt at one job or batch.",
    "webhook-timestamp": "Of this attempt, in seconds since 1970.",
    "webhook-signature": "By the Standard Webhooks scheme. There are two while a secret is being replaced.",
}


def _webhook(operation: str, summary: str, schema: str) -> dict[str, Any]:
    return {
        "post": {
            "operationId": operation,
            "summary": summary,
            "parameters": [
                {"name": name, "in": "header", "required": True, "description": meaning, **TEXT}
                for name, meaning in _SIGNING_HEADERS.items()
            ],
            "requestBody": {
                "required": True,
                "content": {"application/json": {"schema": {"$ref": f"#/components/schemas/{schema}"}}},
            },
            "responses": {
                "2XX": {"description": "Delivered."},
                "410": {"description": "It is not sent again."},
                "default": {"description": "It is sent again, after any Retry-After of up to an hour."},
            },
        }
    }


_WEBHOOKS = {
    "jobEnded": _webhook("job_ended", "A job has succeeded, failed or been cancelled", "JobEvent"),
    "batchFinished": _webhook("batch_finished", "Every job of a batch has ended", "BatchEvent"),
}


def documented_api(app: Flask, settings: Settings) -> Api:
    app.config.update(
        API_TITLE="lowpeak", API_VERSION=version("lowpeak"), OPENAPI_VERSION="3.1.0", OPENAPI_URL_PREFIX="/"
    )
    # Flask would write a Decimal bound as a string, which is no valid schema.
    app.json.default = float  # type: ignore[attr-defined]
    api = Api()
    api.DEFAULT_ERROR_RESPONSE_NAME = None
    description = "Finds the cheapest resource capacities for a project, and a schedule that fits them."
    servers = {"servers": [{"url": settings.prefix}]} if settings.prefix else {}
    api.init_app(app, spec_kwargs={"info": {"description": description}, "webhooks": _WEBHOOKS, **servers})
    api.spec.components.schema("JobEvent", schema=JobEventSchema)
    api.spec.components.schema("BatchEvent", schema=BatchEventSchema)
    for unused in ("Error", "PaginationMetadata"):
        api.spec.components.schemas.pop(unused, None)
    api.spec.components.security_scheme("key", {"type": "http", "scheme": "bearer"})
    # With no validator, the page sends nothing to another site.
    page = get_swaggerui_blueprint(
        f"{settings.prefix}/docs",
        f"{settings.prefix}/openapi.json",
        config={"app_name": "lowpeak API", "layout": "BaseLayout", "validatorUrl": None},
    )
    app.register_blueprint(page, url_prefix="/docs")
    app.add_url_rule("/docs", "docs", app.view_functions[f"{page.name}.show"])
    return api


def problems(*statuses: int) -> dict[int, Any]:
    return {
        status: {"description": _MEANINGS[status], "content": {MEDIA_TYPE: {"schema": ProblemSchema}}}
        for status in statuses
    }


def guarded(operation: str, *statuses: int, **more: Any) -> Decorator:
    """Documents a route that may need a key, and the problems that it may answer with."""
    responses = problems(401, 403, 414, 503, *statuses) | more.pop("responses", {})
    decorator: Decorator = Blueprint.doc(
        operationId=operation, security=[{"key": []}, {}], responses=responses, **more
    )
    return decorator


def request_body(as_json: type[Schema], as_upload: type[Schema], **more_of_example: Any) -> dict[str, Any]:
    return {
        "required": True,
        "content": {
            "application/json": {"schema": as_json, "example": _EXAMPLE | more_of_example},
            "multipart/form-data": {"schema": as_upload},
        },
    }


def header(name: str, description: str) -> dict[str, Any]:
    return {"name": name, "in": "header", "description": description, "schema": {"type": "string"}}
