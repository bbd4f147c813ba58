"""`moorbook sweep`: one notebook over many parameter sets, in local processes."""

import hashlib
import json
import multiprocessing
import os
import signal
import sys
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from pathlib import Path
from typing import Any

import nbformat
from tqdm import tqdm

from moorbook.workbook._notebook import Notebook, RunError
from moorbook.workbook._record import read_record, record_json
from moorbook.workbook._specification import Specification, read_specification
from moorbook.workbook._store import csv_text, prepare_folder, write_files

Outcome = tuple[dict[str, Any], str]  # The results, and the reason for a failure or ''.
_THREAD_LIMITS = ("MOORBOOK_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


def sweep(path: Path, jobs: int | None, out: Path) -> bool:
    """Whether every run finished."""
    spec = read_specification(path)
    prepare_folder(out / "runs")
    runs = {_name(spec.notebook, values): values for values in spec.runs}
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    jobs = min(jobs or cores, len(runs))
    print(f"Running {spec.notebook.path.stem} {len(runs)} times, {jobs} at a time", flush=True)
    pool = ProcessPoolExecutor(
        jobs, multiprocessing.get_context("spawn"), _start_worker, (max(1, cores // jobs),)
    )
    outcomes: dict[str, Outcome] = {}
    try:
        futures = {
            pool.submit(_run, spec.notebook, values, spec.folder, out / "runs" / name): name
            for name, values in runs.items()
        }
        for future in tqdm(as_completed(futures), total=len(runs), unit="run", disable=None):
            try:
                outcomes[futures[future]] = future.result()
            except BrokenProcessPool:
                outcomes[futures[future]] = {}, "a worker process died."
    finally:
        pool.shutdown(cancel_futures=True)
    write_files({out / "results.csv": _results_table(spec, outcomes)})
    errors = [error for _, error in outcomes.values() if error]
    print(f"Wrote {out / 'results.csv'}")
    if errors:
        print(
            f"moorbook: {len(errors)} of {len(runs)} runs failed. One: {errors[0]}", file=sys.stderr
        )
    return not errors


def _name(notebook: Notebook, values: dict[str, Any]) -> str:
    """Runs are named for their parameters, so that one sweep never replaces another's."""
    digest = hashlib.sha256(json.dumps(values, sort_keys=True).encode()).hexdigest()
    return f"{notebook.path.stem}-{digest[:10]}"


def _start_worker(threads: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The runs under way finish, and are kept.
    for variable in _THREAD_LIMITS:
        os.environ.setdefault(variable, str(threads))


def _run(notebook: Notebook, values: dict[str, Any], cwd: Path, target: Path) -> Outcome:
    try:
        executed = notebook.execute(values, cwd)
    except RunError as error:
        if error.executed is not None:
            write_files({Path(f"{target}.failed.ipynb"): nbformat.writes(error.executed)})
        return {}, " ".join(str(error).split())
    record = read_record(executed)
    write_files(
        {
            Path(f"{target}.ipynb"): nbformat.writes(executed),
            Path(f"{target}.json"): record_json(record, notebook.defaults | values),
        }
    )
    return dict(record["results"]), ""


def _results_table(spec: Specification, outcomes: dict[str, Outcome]) -> str:
    rows = []
    result_names: dict[str, None] = {}
    for values in spec.runs:
        name = _name(spec.notebook, values)
        results, error = outcomes[name]
        row = {key: (spec.notebook.defaults | values)[key] for key in spec.varied}
        row |= {"run": name, "status": "failed" if error else "ok", "error": error}
        scalars = {
            f"result_{key}" if key in row else key: value
            for key, value in results.items()
            if not isinstance(value, list | dict)
        }
        result_names |= dict.fromkeys(scalars)
        rows.append(row | scalars)
    return csv_text(["status", *spec.varied, *result_names, "error", "run"], rows)
