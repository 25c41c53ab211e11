"""A PostgreSQL server of the tests' own, on a loopback port."""

import os
import shutil
import signal
import socket
import subprocess
import tempfile
from contextlib import contextmanager, suppress
from pathlib import Path

import psycopg

from tests.bench import wait_for
from tests.systems import WINDOWS, extra

PASSWORD = "s3cr3t-Pw"
MISSING = "the tests' PostgreSQL server needs `initdb`, and POSIX signals"


def programs():
    on_path = shutil.which("initdb")
    found = (
        [Path(on_path).resolve()]
        if on_path
        else sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    )
    return found[-1].parent if found and not WINDOWS else None


class Postgres:
    def __init__(self):
        self._folder = Path(tempfile.mkdtemp(prefix="rig-postgres-"))
        (self._folder / "password").write_text(PASSWORD)
        self._options = {
            "cwd": self._folder,
            "stdout": subprocess.DEVNULL,
            "stderr": subprocess.DEVNULL,
        }
        if os.geteuid() == 0:  # the server refuses to run as root
            self._options["user"] = "nobody"
            for path in (self._folder, self._folder / "password"):
                shutil.chown(path, "nobody")
        with socket.create_server(("127.0.0.1", 0)) as free:
            self.port = free.getsockname()[1]
        init = [
            programs() / "initdb",
            "-D",
            "data",
            "-U",
            "rig",
            "--pwfile",
            "password",
            "--no-sync",
        ]
        subprocess.run(
            [*init, "-A", "scram-sha-256", "-E", "UTF8", "--locale", "C"],
            check=True,
            **self._options,
        )
        self._databases = 0
        self.start()

    def url(self, database="postgres"):
        return f"postgresql://rig:{PASSWORD}@127.0.0.1:{self.port}/{database}"

    def new_database(self, encoding="UTF8"):
        self._databases += 1
        with psycopg.connect(self.url(), autocommit=True) as connection:
            connection.execute(
                f"CREATE DATABASE plant_{self._databases} ENCODING {encoding} TEMPLATE template0"
            )
        return self.url(f"plant_{self._databases}")

    @contextmanager
    def pooled(self, url):
        """The URL of that database behind PgBouncer, in transaction mode with one connection."""
        with socket.create_server(("127.0.0.1", 0)) as free:
            port = free.getsockname()[1]
        (self._folder / "users").write_text(f'"rig" "{PASSWORD}"\n')
        (self._folder / "pool.ini").write_text(
            f"[databases]\n* = host=127.0.0.1 port={self.port}\n[pgbouncer]\n"
            f"listen_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\n"
            "auth_type = scram-sha-256\nauth_file = users\npool_mode = transaction\n"
            "server_reset_query_always = 1\ndefault_pool_size = 1\nquery_wait_timeout = 10\n"
        )
        pooled = url.replace(f":{self.port}/", f":{port}/")
        with subprocess.Popen([shutil.which("pgbouncer"), "pool.ini"], **self._options) as pool:
            try:
                wait_for(lambda: _takes_a_connection(pooled))
                yield pooled
            finally:
                pool.kill()

    def start(self):
        command = [
            programs() / "postgres",
            "-D",
            "data",
            "-h",
            "127.0.0.1",
            "-p",
            str(self.port),
            "-k",
            "",
            "-F",  # no fsync: the tests kill the server, but never the system under it
        ]
        self._process = subprocess.Popen(command, **self._options)
        wait_for(self._answers)

    def kill(self):
        """The server and all its workers at once, as a power cut would."""
        psutil = extra("psutil")
        server = psutil.Process(self._process.pid)
        server.send_signal(signal.SIGSTOP)
        workers = server.children()
        for process in (*workers, server):
            with suppress(psutil.NoSuchProcess):
                process.kill()
        self._process.wait()
        wait_for(lambda: not any(map(_is_alive, workers)))

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._process.send_signal(signal.SIGQUIT)
        self._process.wait()
        shutil.rmtree(self._folder)

    def _answers(self):
        assert self._process.poll() is None, "the server ended"
        return _takes_a_connection(self.url())


def _takes_a_connection(url):
    with suppress(psycopg.OperationalError), psycopg.connect(url):
        return True
    return False


def _is_alive(process):
    psutil = extra("psutil")
    with suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE
    return False
