"""What the service's benchmarks share."""

import statistics
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from pathlib import Path

from tests.stack.deployments import Cluster
from tests.stack.postgres import Postgres


@contextmanager
def scratch() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="lowpeak-") as folder:
        yield Path(folder)


@contextmanager
def cluster(database: str = "postgresql", settings: Mapping[str, str] | None = None) -> Iterator[Cluster]:
    with scratch() as folder:
        if database == "sqlite":
            with Cluster(folder, f"sqlite:///{folder}/lowpeak.db", settings) as running:
                yield running
        else:
            with (
                closing(Postgres()) as postgres,
                Cluster(folder, postgres.new_database(), settings) as running,
            ):
                yield running


def spread(seconds: Sequence[float]) -> str:
    slow = statistics.quantiles(seconds, n=20)[-1]
    return f"median {statistics.median(seconds) * 1000:.1f} ms, 95% under {slow * 1000:.1f} ms"
