import pytest
from sqlalchemy import event

from lowpeak.service.store.database import Database
from lowpeak.service.store.lookup import list_jobs
from lowpeak.service.store.schema import migrate


@pytest.mark.parametrize(
    ("filters", "index"),
    [
        ({}, "ix_jobs_client_id_id"),
        ({"status": ["failed"]}, "ix_jobs_status_client_id_id"),
        ({"tag": ["site"]}, "ix_tags_tag_job_id"),
        ({"tag": ["site"], "status": ["succeeded"]}, "ix_tags_tag_job_id"),
        ({"parent": "id"}, "ix_jobs_parent_id"),
        ({"batch": "id"}, "ix_jobs_batch_id_status"),
    ],
    ids=str,
)
def test_sqlite_lists_jobs_by_the_index_of_the_filter(tmp_path, filters, index):
    database, steps = Database(f"sqlite:///{tmp_path}/lowpeak.db"), []
    migrate(database)

    @event.listens_for(database.engine, "before_cursor_execute")
    def explain(_connection, cursor, statement, parameters, *_):
        steps.extend(step[-1] for step in cursor.execute(f"EXPLAIN QUERY PLAN {statement}", parameters))

    list_jobs(database, 1, 50, **filters)
    database.engine.dispose()
    assert index in steps[0] and not any(step.startswith("SCAN") for step in steps)
