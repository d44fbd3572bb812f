"""The Flask application."""

from flask import Flask, Response, request

from lowpeak.service.api import batches, checks, health, jobs
from lowpeak.service.api.context import Service
from lowpeak.service.api.openapi import documented_api
from lowpeak.service.api.prefix import under_prefix
from lowpeak.service.api.problems import answer_errors_as_problems
from lowpeak.service.api.turns import end_turn
from lowpeak.service.web import page


def create_app(service: Service) -> Flask:
    app = Flask(__name__, static_folder=None)
    app.extensions["lowpeak"] = service
    app.url_map.merge_slashes = False
    api = documented_api(app, service.settings)
    for routes in (jobs, batches, checks, health):
        api.register_blueprint(routes.blueprint)
    app.register_blueprint(page.blueprint)
    answer_errors_as_problems(app)
    app.after_request(_harden)
    app.teardown_request(end_turn)
    paths = [rule.rule for rule in app.url_map.iter_rules()]
    app.wsgi_app = under_prefix(app.wsgi_app, service.settings.prefix, paths)  # type: ignore[assignment,method-assign]
    return app


def _harden(response: Response) -> Response:
    response.headers.setdefault("X-Content-Type-Options", "nosniff")
    response.headers.setdefault("X-Frame-Options", "DENY")
    if request.path.startswith("/v1/"):
        response.headers.setdefault("Cache-Control", "no-store")
    return response
