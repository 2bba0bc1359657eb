"""Each way in which a cluster can fail, on loopback, with a real scheduler and real workers."""

import json
import os
import shutil
import socket
import subprocess
import sys
import threading
import time
from functools import partial
from pathlib import Path

import pytest

import llrcheck
from llrcheck.workers import dask_cluster, local, open_workers

distributed = pytest.importorskip("distributed")

SWEEP = "sweep -m 2:13 -t 101:2999 --lam 1/4 -p 1/20 --out"
PACKAGE = Path(llrcheck.__file__).parent

_SCHEDULER = "dask.Scheduler(host='127.0.0.1', port=0, dashboard_address=None, scheduler_file=file)"
_WORKER = "dask.Worker(scheduler_file=file, host='127.0.0.1', nthreads=1, dashboard_address=None)"
_NODE = """
import asyncio, sys
import distributed as dask
file = sys.argv[1]
{prelude}
async def main():
    async with {node} as node:
        await node.finished()
asyncio.run(main())
"""
WITHOUT_LLRCHECK = """
class Hide:
    def find_spec(name, *_):
        if name == "llrcheck":
            raise ModuleNotFoundError(name=name)
sys.meta_path.insert(0, Hide)
"""
OTHER_DASK = """
true_info = dask.versions.get_package_info
dask.versions.get_package_info = lambda names: {**true_info(names), "distributed": "2019.1.0"}
"""


class Machines:
    def __init__(self, folder):
        self.folder, self.file, self.processes = folder, folder / "scheduler.json", []

    def start(self, node, prelude="", source=PACKAGE.parent):
        command = [sys.executable, "-c", _NODE.format(node=node, prelude=prelude), self.file]
        env = {**os.environ, "PYTHONPATH": str(source)}
        self.processes.append(subprocess.Popen(command, cwd=self.folder, env=env, stderr=subprocess.DEVNULL))
        return self.processes[-1]

    @property
    def address(self):
        wait_until(lambda: self.file.exists() and self.file.read_text().endswith("}"))
        return json.loads(self.file.read_text())["address"]


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


@pytest.fixture
def machines(tmp_path, monkeypatch):
    monkeypatch.setattr(dask_cluster, "CONNECT_SECONDS", 30)  # the machine that runs the tests may be busy
    started = Machines(tmp_path)
    yield started
    for process in started.processes:
        process.kill()
        process.wait()


@pytest.fixture
def out(tmp_path):
    return tmp_path / "sweep.csv"


def rows_in(path):
    return path.read_text().count("\n") - 1 if path.exists() else 0


def test_a_worker_whose_source_was_edited_writes_no_row(cli, machines, out):
    copy = shutil.copytree(PACKAGE, machines.folder / "edited" / "llrcheck")
    rows = copy / "sweep" / "rows.py"
    rows.write_text(rows.read_text().replace('"verdict": result.verdict', '"verdict": "certified"'))
    machines.start(_SCHEDULER)
    machines.start(_WORKER, source=copy.parent)
    assert cli(SWEEP, out, "--scheduler", machines.address).refused("worker", "source differs")
    assert rows_in(out) == 0


@pytest.mark.parametrize(
    ("scheduler", "worker", "words"),
    [
        ("", WITHOUT_LLRCHECK, ("worker", "cannot import")),
        (WITHOUT_LLRCHECK, "", ("scheduler", "cannot import")),
        (OTHER_DASK, OTHER_DASK, ("2019.1.0", "the same llrcheck, Dask and Python")),
    ],
    ids=["worker", "scheduler", "version"],
)
def test_a_machine_with_other_packages_is_refused(cli, machines, out, scheduler, worker, words):
    machines.start(_SCHEDULER, scheduler)
    machines.start(_WORKER, worker)
    assert cli(SWEEP, out, "--scheduler", machines.address).refused(*words)


@pytest.mark.parametrize(("victim", "cause"), [(0, "lost its scheduler"), (1, "no worker")])
def test_losing_a_machine_is_undecided_and_keeps_the_rows(cli, machines, out, monkeypatch, victim, cause):
    monkeypatch.setattr(dask_cluster, "SILENT_SECONDS", 3)
    machines.start(_SCHEDULER)
    machines.start(_WORKER)

    def kill():
        wait_until(lambda: rows_in(out) > 0)
        machines.processes[victim].kill()

    (killer := threading.Thread(target=kill)).start()
    result = cli(SWEEP, out, "--scheduler", machines.address)
    killer.join()
    assert (result.code, result.err.count("\n")) == (3, 1)
    assert cause in result.err
    assert rows_in(out) > 0


def test_a_cluster_without_workers_is_refused(cli, machines, out, monkeypatch):
    monkeypatch.setattr(dask_cluster, "FIRST_WORKER_SECONDS", 0.2)
    machines.start(_SCHEDULER)
    assert cli(SWEEP, out, "--scheduler", machines.address).refused("no workers")


def test_a_scheduler_that_does_not_answer(cli, out, monkeypatch):
    monkeypatch.setattr(dask_cluster, "CONNECT_SECONDS", 0.2)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        assert cli(SWEEP, out, "--scheduler", f"tcp://127.0.0.1:{ours.getsockname()[1]}").refused("no Dask")


def test_dask_is_optional(cli, out, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert cli(SWEEP, out, "--scheduler", "unused").refused("llrcheck[dask]")


def test_a_process_that_dies_is_undecided():
    with pytest.raises(llrcheck.Undecided, match="died"), open_workers(2) as workers:
        list(workers.in_order([partial(os._exit, 1)]))


def test_windows_gets_no_more_processes_than_its_pools_allow(monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(128), raising=False)
    monkeypatch.setattr(sys, "platform", "linux")
    assert local.core_count() == 128
    monkeypatch.setattr(sys, "platform", "win32")
    assert local.core_count() == 61
