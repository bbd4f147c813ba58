import importlib
import os
import re
import shutil
import subprocess
import sys
import tomllib

import pytest
import yaml
from numba.extending import is_jitted
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name


@pytest.fixture
def project(root):
    return tomllib.loads((root / "pyproject.toml").read_text(encoding="utf-8"))["project"]


def test_conda_users_get_the_same_packages(root, project):
    *conda, pip = yaml.safe_load((root / "environment.yml").read_text())["dependencies"]
    extra = [f"python{project['requires-python']}", "pip", "-e ."]
    assert sorted(conda + pip["pip"]) == sorted(project["dependencies"] + extra)


def test_every_dependency_is_pinned_within_its_range(root, project):
    text = (root / "constraints.txt").read_text()
    assert "://" not in text
    pins = dict(re.findall(r"(?m)^([\w-]+)==(\S+)", text))
    extras = project["optional-dependencies"]
    for wanted in map(Requirement, project["dependencies"] + extras["dev"] + extras["book"]):
        assert pins[canonicalize_name(wanted.name)] in wanted.specifier


def test_every_data_file_names_its_source(root):
    files = list(root.glob("data/*/*.csv"))
    assert files
    assert [file for file in files if "\n# Source: " not in file.read_text("utf-8")] == []


def test_no_kernel_on_disk_calls_one_in_another_file(root):
    """numba would keep serving the caller after an edit to the file of the one that it calls."""
    kernels = set()
    for file in sorted(root.glob("lib/moorbook/*/_[a-z]*.py")):
        if re.search(r"(?m)^@(vector_)?kernel", file.read_text("utf-8")):
            module = importlib.import_module(f"moorbook.{file.parent.name}.{file.stem}")
            kernels |= {one.py_func for one in vars(module).values() if is_jitted(one)}
    assert len(kernels) > 50
    for kernel in kernels:
        called = map(kernel.__globals__.get, kernel.__code__.co_names)
        assert {one.__module__ for one in called if is_jitted(one)} <= {kernel.__module__}, kernel


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_copy_runs_a_study_and_a_sweep(root, tmp_path, source):
    """From a copy of the project with one altered datum, which shows that this one was not used."""
    copy, site, work = tmp_path / "copy", tmp_path / "site", tmp_path / "work"
    shutil.copytree(root, copy, ignore=shutil.ignore_patterns(".*", "out", "__pycache__", "tests"))
    maxima = copy / "data/midgard/basin_100.csv"
    maxima.write_text(maxima.read_text().replace("4589.5", "4689.5"))

    def call(*command, cwd=copy, **environment):
        done = subprocess.run(
            command, cwd=cwd, env=os.environ | environment, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr

    if source == "wheel":
        call(sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path)
        package = next(tmp_path.glob("*.whl"))
    else:
        call("git", "init")
        call("git", "add", ".")
        call(
            "git", "-c", "user.name=test", "-c", "user.email=test@localhost", "commit", "-m", "Copy"
        )
        package = f"git+{copy.as_uri()}"
    offline = ["--no-deps", "--no-index", "--no-build-isolation"]
    call(sys.executable, "-m", "pip", "install", *offline, "--target", site, package)
    shutil.rmtree(copy)

    work.mkdir()
    (work / "s.yml").write_text("notebook: primer\ngrid: {resistance_mean: [8000, 9000]}")
    for command in (["run", "3", "-p", "simulate", "false"], ["sweep", "s.yml"]):
        call(site / "bin/moorbook", *command, cwd=work, PYTHONPATH=str(site))
    assert "4678 kN" in (work / "out/index.html").read_text(encoding="utf-8")
    assert (work / "out/results.csv").read_text().count("\nok,") == 2
