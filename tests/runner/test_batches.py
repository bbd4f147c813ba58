"""Sweeps that are interrupted, changed, repeated and sent to a cluster."""

import errno
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import time
from contextlib import chdir, closing
from functools import partial
from pathlib import Path
from unittest import mock

import nbformat
import pandas as pd
import psutil
import pytest

from moorbook._runner import _kernel
from moorbook._runner._cli import main

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses signals and warm kernels")

BODY = """\
import math, os, sys, time, pathlib, psutil
import matplotlib as mpl, numpy as np
from moorbook.workbook._record import record_output
with open(os.environ["RUN_LOG"], "a") as log:
    print(x, os.getpid(), os.getppid(), file=log)
while x in slow and not os.path.exists(os.environ["RUN_LOG"] + ".go"):
    time.sleep(0.05)
state = [math.pi, mpl.rcParams["lines.linewidth"], np.geterr()]
state += [os.environ.get("LEAK"), "left" in dir()]
math.pi = mpl.rcParams["lines.linewidth"] = left = 3
os.environ["LEAK"], _ = "yes", np.seterr(all="raise")
owner = psutil.Process().parent().parent()
results = {
    "y": x * x,
    "state": str(state),
    "text": pathlib.Path(source).read_text() if source else "",
    "threads": int(os.environ.get("OMP_NUM_THREADS", 0)),
    "descriptors": owner.num_fds() + psutil.Process().parent().num_fds(),
    "megabytes": (owner.memory_info().rss + psutil.Process().parent().memory_info().rss) / 1e6,
}
record_output("", {"parameters": {"source": source}, "results": results})"""


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return value


def gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


class Batch:
    def __init__(self, folder):
        self.folder, self.log, self.processes = folder, folder / "log", []
        self.log.touch()
        (folder / "tmp").mkdir()
        self.environment = os.environ | {"RUN_LOG": str(self.log), "TMPDIR": str(folder / "tmp")}
        self.write(BODY)

    def write(self, body):
        cell = nbformat.v4.new_code_cell
        kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
        cells = [
            cell("x = 0\nslow = []\nsource = ''", metadata={"tags": ["parameters"]}),
            cell(body),
        ]
        nbformat.write(
            nbformat.v4.new_notebook(cells=cells, metadata=kernel), self.folder / "n.ipynb"
        )

    def spawn(self, *command, **options):
        options = {
            "cwd": self.folder,
            "stdout": subprocess.PIPE,
            "stderr": subprocess.STDOUT,
        } | options
        process = subprocess.Popen(
            [sys.executable, "-m", *map(str, command)], env=self.environment, text=True, **options
        )
        self.processes.append(process)
        return process

    def start(self, spec, *options):
        (self.folder / "s.yml").write_text(f"notebook: n.ipynb\n{spec}")
        # A shell's background job passes on its deafness to Ctrl-C.
        listen = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
        return self.spawn("moorbook", "sweep", "s.yml", *options, preexec_fn=listen)

    def run_apart(self, spec, *options):
        """In a process of its own."""
        process = self.start(spec, *options)
        self.output = process.communicate(timeout=900)[0]
        assert process.returncode == 0, self.output
        return pd.read_csv(self.folder / "out/results.csv")

    def run(self, spec):
        """In this process, which has done the slow imports."""
        (self.folder / "s.yml").write_text(f"notebook: n.ipynb\n{spec}")
        with chdir(self.folder), mock.patch.dict(os.environ, self.environment):
            assert main(["sweep", "s.yml"]) == 0
        return pd.read_csv(self.folder / "out/results.csv")

    def started(self):
        """Each run so far, as its x, its kernel and its kernel's parent."""
        return [tuple(map(int, line.split())) for line in self.log.read_text().splitlines()]

    def release(self):
        self.log.with_name("log.go").touch()


@pytest.fixture
def batch(tmp_path):
    yield (made := Batch(tmp_path))
    for process in made.processes:
        process.kill()
        process.communicate()


def test_runs_in_any_order_equal_a_new_kernel_and_share_the_cores(batch):
    table = batch.run_apart("grid: {x: [3, 1, 2, 5, 4, 6]}", "--jobs", 2)
    assert batch.spawn("moorbook", "run", "n.ipynb").wait(120) == 0
    fresh = json.loads((batch.folder / "out/n.json").read_text())["results"]
    assert set(table.state) == {fresh["state"]}
    assert list(table.y) == [9, 1, 4, 25, 16, 36]
    assert len({parent for _, _, parent in batch.started()[:6]}) == 2
    assert table.threads.max() * 2 <= max(2, len(os.sched_getaffinity(0)))


def test_kernels_race_for_no_ports_however_long_the_temporary_path(batch):
    (long := batch.folder / ("long" * 30)).mkdir()
    batch.environment["TMPDIR"] = str(long)
    transport = 'ipykernel.get_connection_info(unpack=True)["transport"]'
    batch.write("import ipykernel\n" + BODY.replace("x * x", transport))
    assert list(batch.run_apart("grid: {x: [1, 2]}", "--jobs", 2).y) == ["ipc", "ipc"]


def test_a_warm_process_that_is_about_to_idle_out_is_not_asked(monkeypatch, tmp_path):
    def parent():
        with kernels.start(tmp_path, {}) as kernel:
            return kernel.process.ppid()

    with closing(_kernel.Kernels(preload=[])) as kernels:
        first = parent()
        assert parent() == first
        monkeypatch.setattr(_kernel, "IDLE", 0)
        assert parent() != first


def test_500_runs_leak_neither_descriptors_nor_memory(batch):
    table = batch.run_apart(f"grid: {{x: {list(range(500))}}}", "--jobs", 2)
    early, late = table[20:70], table[-50:]
    assert late.descriptors.median() <= early.descriptors.max()
    assert late.megabytes.median() - early.megabytes.median() < 20
    assert "remaining" in batch.output


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_an_interrupted_sweep_leaves_nothing_behind_and_resumes(batch, refused, how):
    spec = "parameters: {slow: [3]}\ngrid: {x: [1, 2, 3, 4]}"
    process = batch.start(spec, "--jobs", 1)
    wait_for(lambda: len(batch.started()) == 3)
    assert "Another sweep is writing" in refused("sweep", "s.yml")
    process.send_signal(how)
    assert process.wait(60) == (130 if how == signal.SIGINT else -9)
    wait_for(lambda: all(gone(pid) for run in batch.started() for pid in run[1:]))
    assert not list((batch.folder / "tmp").iterdir())
    (batch.folder / "out/runs/.half.1.tmp").write_text("{")
    batch.release()
    assert list(batch.run(spec).y) == [1, 4, 9, 16]
    assert sorted(x for x, *_ in batch.started()) == [1, 2, 3, 3, 4]
    assert not list(batch.folder.glob("out/**/*.tmp"))


def test_a_timeout_and_a_dead_worker_become_rows_and_are_tried_again(batch):
    spec = "parameters: {slow: [1, 2]}\ngrid: {x: [1, 2, 3]}\ntimeout: 8"
    process = batch.start(spec, "--jobs", 1)
    _, kernel, worker = wait_for(batch.started)[0]
    os.kill(worker, signal.SIGKILL)
    assert process.wait(120) == 1
    table = pd.read_csv(batch.folder / "out/results.csv")
    assert list(table.status) == ["failed", "failed", "ok"]
    assert "died" in table.error[0]
    assert table.error[1] == "it timed out after 8 s."
    assert gone(kernel)
    batch.release()
    assert set(batch.run(spec).status) == {"ok"}
    assert len(batch.started()) == 5


def test_a_full_disk_stops_the_sweep_and_loses_no_finished_run(batch, monkeypatch, capsys):
    def until_full(path, text, **options):
        if len(batch.started()) > 1:
            write(path, text[:10], **options)
            raise OSError(errno.ENOSPC, "No space left on device")
        return write(path, text, **options)

    spec, write = "grid: {x: [1, 2, 3]}", Path.write_text
    (batch.folder / "s.yml").write_text(f"notebook: n.ipynb\n{spec}")
    monkeypatch.setenv("RUN_LOG", str(batch.log))
    monkeypatch.chdir(batch.folder)
    with monkeypatch.context() as disk:
        disk.setattr(Path, "write_text", until_full)
        assert main(["sweep", "s.yml", "--jobs", "1"]) == 1
    assert "No space left on device" in capsys.readouterr().err
    assert sorted(file.suffix for file in batch.folder.glob("out/runs/[!.]*")) == [
        ".ipynb",
        ".json",
        ".key",
    ]
    assert not list(batch.folder.glob("out/**/*.tmp"))
    assert list(batch.run(spec).y) == [1, 4, 9]
    assert [x for x, *_ in batch.started()].count(1) == 1


def test_a_change_is_never_served_an_old_result(batch):
    def runs_repeated():
        before = len(batch.started())
        table = batch.run("parameters: {source: in.txt}\ngrid: {x: [1]}")
        return len(batch.started()) - before, table.text[0], table.y[0]

    (batch.folder / "in.txt").write_text("first")
    assert runs_repeated() == (1, "first", 1)
    assert runs_repeated() == (0, "first", 1)
    (batch.folder / "in.txt").write_text("other")
    assert runs_repeated() == (1, "other", 1)
    (batch.folder / "mine.py").write_text("K = 7")
    batch.write("from mine import K\n" + BODY.replace("x * x", "K * x"))
    assert runs_repeated() == (1, "other", 7)
    (batch.folder / "mine.py").write_text("K = 80")
    assert runs_repeated() == (1, "other", 80)
    next(batch.folder.glob("out/runs/*.json")).write_text("{")
    assert runs_repeated() == (1, "other", 80)


def test_a_resumed_sweep_sees_a_change_in_whatever_a_run_imported_or_read(batch):
    (batch.folder / "mine").mkdir()
    (batch.folder / "mine/__init__.py").write_text(
        "def k():\n    from . import deep\n    return deep.K"
    )
    (deep := batch.folder / "mine/deep.py").write_text("K = 7")
    (built := batch.folder / "offset_1.txt").write_text("0")
    y = "mine.k() * x + int(pathlib.Path(f'offset_{1}.txt').read_text())"
    batch.write("import mine\n" + BODY.replace("x * x", y))
    assert list(batch.run("grid: {x: [1]}").y) == [7]
    deep.write_text("K = 80")
    assert list(batch.run("grid: {x: [1, 2]}").y) == [80, 160]
    built.write_text("1")
    assert list(batch.run("grid: {x: [1, 2]}").y) == [81, 161]
    batch.run("grid: {x: [1, 2]}")
    assert len(batch.started()) == 5


def test_the_data_of_a_study_that_the_user_added_count_as_inputs(batch):
    (data := batch.folder / "data/mine").mkdir(parents=True)
    (data / "inputs.csv").write_text("first")
    batch.environment["MOORBOOK_DATA"] = str(data.parent)
    batch.write('study = "mine"\n' + BODY)
    batch.run("grid: {x: [1]}")
    (data / "inputs.csv").write_text("other")
    batch.run("grid: {x: [1]}")
    assert len(batch.started()) == 2


def test_a_changed_library_is_never_served_an_old_result(batch, root):
    copy = batch.folder / "copy"
    shutil.copytree(root / "lib", copy / "lib", ignore=shutil.ignore_patterns("__pycache__"))
    batch.environment["PYTHONPATH"] = str(copy / "lib")
    batch.run_apart("grid: {x: [1]}")
    with (copy / "lib/moorbook/_arrays.py").open("a") as source:
        source.write("# changed\n")
    batch.run_apart("grid: {x: [1]}")
    assert len(batch.started()) == 2


def test_the_report_plots_each_result_and_keeps_text_as_text(batch):
    name = "$\\bad{$ <script>"
    (batch.folder / name).write_text("=cmd() <img src=x>")
    batch.run(f"grid: {{x: [1, 2], source: ['', '{name}']}}")
    page = (batch.folder / "out/results.html").read_text()
    plotted = re.findall(r'aria-label="(\w+), figure', page)
    assert plotted[0] == "y"
    assert "text" in plotted
    assert "threads" not in plotted  # It is the same in every run.
    assert "<script" not in page
    assert "&lt;img src=x&gt;" in page
    assert "'=cmd()" in (batch.folder / "out/results.csv").read_text()


def start_cluster(batch, workers):
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    quiet = {"stdout": subprocess.DEVNULL, "cwd": batch.folder / "tmp"}
    found = batch.folder / "scheduler.json"
    batch.spawn("dask", "scheduler", "--port", 0, "--scheduler-file", found, *local, **quiet)
    wait_for(lambda: found.exists() and found.read_text().endswith("}"))
    address = json.loads(found.read_text())["address"]
    for _ in range(workers):
        batch.spawn("dask", "worker", address, "--nthreads", 1, "--no-nanny", *local, **quiet)
    return address


def test_a_cluster_drops_the_runs_of_a_sweep_that_was_killed(batch):
    address = start_cluster(batch, workers=1)
    process = batch.start("parameters: {slow: [1]}\ngrid: {x: [1]}", "--scheduler", address)
    _, kernel, _ = wait_for(batch.started)[0]
    time.sleep(2.5)  # The worker has asked the scheduler by now, and must have carried on.
    assert not gone(kernel)
    process.kill()
    wait_for(lambda: gone(kernel))


def test_a_cluster_gets_its_files_and_outlives_a_worker(batch):
    address = start_cluster(batch, workers=2)
    (batch.folder / "in.txt").write_text("sent along")
    sources = ["in.txt", str(batch.folder / "in.txt")]
    spec = f"parameters: {{slow: [1]}}\ngrid: {{x: [1, 2], source: {sources}}}"
    process = batch.start(spec, "--scheduler", address)
    _, kernel, warm = wait_for(lambda: [run for run in batch.started() if run[0] == 1])[0]
    elsewhere = psutil.Process(kernel).cwd()
    ours = [process, *psutil.Process(process.pid).children(recursive=True), psutil.Process(kernel)]
    sockets = [s for p in ours for s in psutil.Process(p.pid).net_connections()]
    assert {s.laddr.ip for s in sockets if s.status == "LISTEN"} <= {"127.0.0.1"}
    psutil.Process(warm).parent().kill()
    wait_for(lambda: gone(kernel) and gone(warm))
    batch.release()
    assert process.wait(180) == 0

    table = pd.read_csv(batch.folder / "out/results.csv")
    assert (list(table.y), set(table.text)) == ([1, 1, 4, 4], {"sent along"})
    assert elsewhere != str(batch.folder)
    record = json.loads((batch.folder / f"out/runs/{table.run[1]}.json").read_text())
    assert record["parameters"]["source"] == sources[1]
    before = len(batch.started())
    batch.run(spec)  # A local sweep takes up what the cluster did.
    assert len(batch.started()) == before


def test_a_wrong_address_is_named(batch, refused):
    (batch.folder / "s.yml").write_text("notebook: n.ipynb\ngrid: {x: [1]}")
    assert "this is no address" in refused("sweep", "s.yml", "--scheduler", "nosuch://127.0.0.1:1")
