import pytest
from sqlalchemy import select

from lowpeak.service.store.clients import create_key, revoke_key, rotate_key
from lowpeak.service.store.tables import clients
from tests.stack.problems import faults, problem

OPEN_ROUTES = ("/healthz", "/metrics", "/openapi.json", "/docs", "/docs/swagger-ui.css")


def bearer(key):
    return {"Authorization": f"Bearer {key}"}


def job_routes(api, job_id):
    for rule in api.application.url_map.iter_rules():
        if rule.rule.startswith("/v1/"):
            for method in rule.methods - {"HEAD", "OPTIONS"}:
                yield method, rule.rule.replace("<job_id>", job_id).replace("<batch_id>", job_id)


def test_once_a_key_exists_every_job_route_needs_one(api, submit, database):
    job_id = submit().json["id"]
    key = create_key(database, "a")
    routes = list(job_routes(api, job_id))
    assert len(routes) == 18
    for method, path in routes:
        for headers in ({}, bearer(key + "x"), bearer("é"), {"Authorization": key}):
            response = api.open(path, method=method, headers=headers)
            problem(response, 401)
            assert response.headers["WWW-Authenticate"] == "Bearer"
            assert key not in response.text
    assert [api.get(path, buffered=True).status_code for path in OPEN_ROUTES] == [200] * len(OPEN_ROUTES)


def test_beyond_loopback_a_key_is_needed_though_none_exists(new_api):
    assert "keys create" in problem(new_api(on_loopback=False).get("/v1/jobs"), 401)["detail"]


def test_a_key_sees_only_its_own_jobs_and_idempotency_keys(api, submit, database):
    own, other = (bearer(create_key(database, name)) | {"Idempotency-Key": "same"} for name in "ab")
    job_id = submit(own).json["id"]
    assert api.get("/v1/jobs", headers=other).json["jobs"] == []
    for method, path in job_routes(api, job_id):
        if job_id in path:
            problem(api.open(path, method=method, headers=other), 404)
    assert "no such job" in faults(submit(other, start_from=job_id))["/start_from"]
    assert submit(other).json["id"] != job_id
    assert api.get(f"/v1/jobs/{job_id}", headers=own).json["status"] == "queued"


def test_revoking_the_last_key_does_not_open_the_service_and_a_rotated_key_keeps_its_jobs(
    api, submit, database
):
    old = create_key(database, "a")
    path = submit(bearer(old)).location
    revoke_key(database, "a")
    problem(api.get(path, headers=bearer(old)), 401)
    problem(api.get("/v1/jobs"), 401)
    new = rotate_key(database, "a")
    assert api.get(path, headers=bearer(new)).status_code == 200
    problem(api.get(path, headers=bearer(old)), 401)
    with database.reading() as connection:
        assert new not in str(connection.execute(select(clients)).all())


def test_with_no_key_another_site_is_refused(api, submit):
    for headers in (
        {"Host": "evil.example"},
        {"Host": "localhost.evil.example"},
        {"Host": "evil.example", "Origin": "http://evil.example"},
        {"Origin": "http://evil.example"},
        {"Origin": "http://localhost:3000"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
        {"X-Forwarded-For": "203.0.113.9"},
    ):
        problem(submit(headers), 403)
        problem(api.get("/v1/jobs", headers=headers), 403)
    assert api.get("/v1/jobs").json["jobs"] == []


@pytest.mark.parametrize("host", ["localhost:8000", "127.0.0.1:8000", "[::1]:8000"])
def test_with_no_key_the_own_page_is_let_through(submit, host):
    assert (
        submit({"Host": host, "Origin": f"http://{host}", "Sec-Fetch-Site": "same-origin"}).status_code == 202
    )


def test_with_a_key_any_host_will_do(submit, database):
    assert submit(bearer(create_key(database, "a")) | {"Host": "lowpeak.example"}).status_code == 202
