import re
import subprocess
import sys
import tomllib
import zipfile

import pytest
import yaml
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
    for wanted in map(
        Requirement, project["dependencies"] + project["optional-dependencies"]["dev"]
    ):
        assert pins[canonicalize_name(wanted.name)] in wanted.specifier


def test_every_data_file_names_its_source(root):
    files = list(root.glob("data/*/*.csv"))
    assert files
    assert [file for file in files if "\n# Source: " not in file.read_text("utf-8")] == []


def test_the_wheel_runs_a_study_in_an_empty_folder(moorbook, root, tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=root, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
    # An answer that only the unpacked wheel can give shows that the checkout was not used.
    maxima = tmp_path / "site/moorbook/_shipped/data/midgard/basin_100.csv"
    maxima.write_text(maxima.read_text().replace("4589.5", "4689.5"))
    (tmp_path / "empty").mkdir()
    assert (maxima.parent / "mooring.dat").is_file()
    command = "run", 3, "-p", "simulate", "false"
    done = moorbook(*command, cwd=tmp_path / "empty", PYTHONPATH=str(tmp_path / "site"))
    assert done.returncode == 0, done.stderr
    assert "4678 kN" in (tmp_path / "empty/out/index.html").read_text(encoding="utf-8")
