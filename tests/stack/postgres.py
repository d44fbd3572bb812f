"""The machine's own PostgreSQL and PgBouncer, each on a socket of its own."""

import itertools
import os
import shutil
import signal
import subprocess
import tempfile
from pathlib import Path

import psycopg

from tests.stack.processes import Process, eventually

_numbers = itertools.count()
#: Neither runs as root.
_AS_NOBODY = ["setpriv", "--reuid=65534", "--regid=65534", "--clear-groups"] * (os.geteuid() == 0)


def program(name: str) -> str | None:
    """Debian keeps these off the PATH."""
    folders = [*map(str, sorted(Path("/usr/lib/postgresql").glob("*/bin"), reverse=True)), "/usr/sbin"]
    return shutil.which(name) or shutil.which(name, path=os.pathsep.join(folders))


def _accepts(url: str) -> bool:
    try:
        psycopg.connect(url).close()
    except psycopg.OperationalError:
        return False
    return True


class Postgres:
    def __init__(self, *settings: str) -> None:
        self._folder, self._settings = Path(tempfile.mkdtemp(prefix="lowpeak-", dir="/tmp")), settings
        if _AS_NOBODY:
            os.chown(self._folder, 65534, 65534)
        self._data, self._poolers = self._folder / "data", list[Process]()
        options = ["--no-sync", "--auth=trust", "--username=postgres", "--encoding=UTF8", "--no-locale"]
        command = [*_AS_NOBODY, str(program("initdb")), *options, str(self._data)]
        subprocess.run(command, check=True, capture_output=True, cwd=self._folder)
        self.start()

    def start(self) -> None:
        options = [f"--{setting}" for setting in ("listen_addresses=", *self._settings)]
        command = [*_AS_NOBODY, program("postgres"), "-D", self._data, "-k", self._folder, *options]
        self._process = Process(command, self._folder / "log")
        eventually(lambda: _accepts(self.url("postgres")))

    def stop(self) -> None:
        self._process.popen.send_signal(signal.SIGINT)  # A fast shutdown, which ends its sessions.
        self._process.popen.wait(60)

    def url(self, name: str, port: int = 5432) -> str:
        return f"postgresql://postgres@/{name}?host={self._folder}&port={port}"

    def execute(self, statement: str) -> None:
        with psycopg.connect(self.url("postgres"), autocommit=True) as connection:
            connection.execute(statement)

    def new_database(self) -> str:
        name = f"lowpeak{next(_numbers)}"
        self.execute(f"CREATE DATABASE {name}")
        return self.url(name)

    def new_pooled_database(self) -> str:
        """Behind PgBouncer in transaction mode, with so few sessions that every client meets each."""
        name, port = self.new_database().partition("@/")[2].partition("?")[0], 6432 + len(self._poolers)
        users, config = self._folder / "users", self._folder / f"{name}.ini"
        users.write_text('"postgres" ""\n')
        config.write_text(
            f"[databases]\n{name} = host={self._folder}\n[pgbouncer]\nunix_socket_dir = {self._folder}\n"
            f"listen_port = {port}\nauth_type = trust\nauth_file = {users}\n"
            "pool_mode = transaction\ndefault_pool_size = 2\n"
        )
        self._poolers.append(
            Process([*_AS_NOBODY, program("pgbouncer"), config], self._folder / f"{name}.log")
        )
        eventually(lambda: _accepts(self.url(name, port)))
        return self.url(name, port)

    def close(self) -> None:
        for pooler in self._poolers:
            pooler.kill()
        self.stop()
        shutil.rmtree(self._folder)
