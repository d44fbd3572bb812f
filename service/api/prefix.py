"""Serving under the path of LOWPEAK_PUBLIC_URL, whether or not the proxy in front strips it."""

from collections.abc import Iterable
from urllib.parse import unquote
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from werkzeug.utils import redirect


def under_prefix(app: WSGIApplication, prefix: str, own_paths: Iterable[str]) -> WSGIApplication:
    spelt = unquote(prefix, "latin-1")
    # A prefix such as /v1 could not be told from a route, so there the proxy must strip it.
    may_strip = not any(f"{path}/".startswith(f"{spelt}/") for path in own_paths)

    def serve(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        path = environ["PATH_INFO"]
        if may_strip and path == spelt:
            # The page's addresses are relative.
            return redirect(f"{prefix}/", 308)(environ, start_response)
        if may_strip and path.startswith(f"{spelt}/"):
            environ["PATH_INFO"] = path.removeprefix(spelt)
        environ["SCRIPT_NAME"] = spelt
        return app(environ, start_response)

    return serve if prefix else app
