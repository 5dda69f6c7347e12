"""The package as others get it: a wheel on this Python, and a git URL on the newest."""

import os
import shutil
import subprocess
import sys
import sysconfig
import zipfile
from functools import partial
from pathlib import Path

import pandas as pd
import pytest

import probegap
from support import ROOT

pytestmark = pytest.mark.install


def call(*words, **options):
    done = subprocess.run(list(map(str, words)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr


def python(version):
    pyenv = (
        Path(os.environ.get("PYENV_ROOT", "~/.pyenv"))
        .expanduser()
        .glob(f"versions/{version}.*/bin/python")
    )
    for program in filter(None, [*pyenv, shutil.which(f"python{version}")]):
        if subprocess.run([program, "-c", "import ensurepip"], capture_output=True).returncode == 0:
            return program
    pytest.skip(f"Python {version} is not installed")


def wheel(folder):
    call(sys.executable, "-m", "build", "--outdir", folder, ROOT)
    (file,) = folder.glob("*.whl")
    names = set(zipfile.ZipFile(file).namelist())
    assert {
        "probegap/py.typed",
        "probegap/conf/config.yaml",
        "probegap/conf/generator/heavy_tailed.yaml",
        "probegap/runtime/prices.toml",
        "probegap/experiments/knapsack.yaml",
    } <= names
    return file


def installed(folder, program, *requirement):
    """A function that runs the command, as installed where it cannot write, from that folder."""
    call(program, "-m", "venv", "--without-pip", folder / "env")
    pip = [sys.executable, "-m", "pip", "--python", folder / "env/bin/python", "install"]
    call(*pip, "--no-compile", "--constraint", ROOT / "constraints.txt", *requirement)
    # A file in place of each cache folder makes the install unwritable, even for root.
    (package,) = folder.glob("env/lib/*/site-packages/probegap")
    for inside in [package, *(path for path in package.rglob("*") if path.is_dir())]:
        (inside / "__pycache__").touch()
    environment = os.environ | {"XDG_CACHE_HOME": str(folder / "cache")}
    return partial(call, folder / "env/bin/probegap", cwd=folder, env=environment)


def test_a_wheel_runs_a_shipped_experiment_from_another_folder(tmp_path):
    """It borrows the libraries of this environment. The other test installs them afresh."""
    command = installed(tmp_path, sys.executable, "--no-deps", wheel(tmp_path))
    (packages,) = tmp_path.glob("env/lib/*/site-packages")
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    command("-m", "experiment=min_element", "out=named")
    stored = probegap.read_results(ROOT / "results" / "min_element")
    assert list(probegap.read_results(tmp_path / "named").value) == pytest.approx(
        list(stored.value)
    )


def test_the_git_url_installs_on_the_newest_python_and_caches_its_kernels_elsewhere(tmp_path):
    command = installed(tmp_path, python("3.13"), f"git+{ROOT.as_uri()}")
    sweep = "-m generator=uniform problem=min_element n=4,15 budget=2 solvers=[best_set] out=swept"
    command(*sweep.split())
    assert list(probegap.read_results(tmp_path / "swept").n) == [4, 15]
    assert list((tmp_path / "cache").rglob("*.nbi"))
    command("task=claims", "claim=[2.1]", "out=claims")
    assert list(pd.read_csv(tmp_path / "claims" / "claims.csv").verdict) == ["holds"]
