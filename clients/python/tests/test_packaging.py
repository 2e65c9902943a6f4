"""Building and installing the package, and running it on the oldest and the newest libraries."""

import os
import re
import shlex
import shutil
import sys
import zipfile
from importlib import metadata

import pytest
from packaging.requirements import Requirement

from spikeloop._base.extras import needs, requirements_of
from support import PROJECT, ROOT, run

UV = sys.executable, "-m", "uv"
CORE_TESTS = (
    "test_contract.py",
    "test_checkpoint.py",
    "transport/test_connection.py",
    "test_link.py",
)
TEST_TOOLS = "pytest", "pytest-timeout", "xxhash"
NO_COMPILER = {**os.environ, "CC": "false", "CXX": "false"}


@pytest.fixture
def checkout(tmp_path):
    """A repository with only what the build may need, and without generated code."""
    generated = shutil.ignore_patterns("*_pb2.py*", "__pycache__", "tests")
    shutil.copytree(PROJECT, tmp_path / "checkout/clients/python", ignore=generated)
    shutil.copytree(ROOT / "proto/spikeloop", tmp_path / "checkout/proto/spikeloop")
    return tmp_path / "checkout"


@pytest.fixture
def python(tmp_path):
    """That of an empty environment."""
    run(sys.executable, "-m", "venv", "--without-pip", tmp_path / "venv")
    return tmp_path / "venv/bin/python"


def check_core(python, *tests):
    assert "venv/lib" in run(python, "-c", "import spikeloop; print(spikeloop)").stdout
    run(python, "-m", "pytest", "-q", "-p", "no:cacheprovider", *tests, cwd=PROJECT / "tests")


def test_pip_installs_it_from_git_with_the_newest_libraries_and_no_extras(checkout, python):
    author = "-c", "user.name=test", "-c", "user.email=test@localhost"
    for command in (["init"], ["add", "."], [*author, "commit", "--message", "All"]):
        run("git", *command, cwd=checkout)
    source = f"git+{checkout.as_uri()}#subdirectory=clients/python"
    pip = sys.executable, "-m", "pip", "--python", python
    run(*pip, "install", "--no-compile", source, *TEST_TOOLS, env=NO_COMPILER)

    check_core(python, CORE_TESTS[0])
    assert "pip install 'gymnasium>=" in run(python, "-c", "import spikeloop.gym", status=1).stderr
    said = run(python, "-m", "spikeloop", "gateway", status=1).stderr
    assert "pip install 'dm-env-rpc>=" in said and "Traceback" not in said


def test_a_wheel_from_the_sdist_runs_on_the_oldest_libraries(checkout, python, tmp_path):
    build = sys.executable, "-m", "build", "--installer", "uv", "--outdir", tmp_path / "dist"
    run(*build, checkout / "clients/python", env=NO_COMPILER)
    (wheel,) = (tmp_path / "dist").glob("*-py3-none-any.whl")
    with zipfile.ZipFile(wheel) as archive:
        assert {"spikeloop/py.typed", "spikeloop/_proto/storage_pb2.pyi"} < set(archive.namelist())
        packed = {name for name in archive.namelist() if name.startswith("spikeloop/")}
    source = checkout / "clients/python/src"
    assert {path.relative_to(source).as_posix() for path in source.rglob("*.*")} < packed
    assert not list(checkout.rglob("*_pb2.py"))

    floors = [need for need in metadata.requires("spikeloop") if re.fullmatch(r"\w+>=[\d.]+", need)]
    assert len(floors) == 3
    if sys.version_info >= (3, 12):  # The oldest NumPy has no wheel for these.
        floors = [need for need in floors if not need.startswith("numpy")]
    oldest = [need.replace(">=", "==") for need in floors]
    run(*UV, "pip", "install", "--python", python, wheel, *oldest, *TEST_TOOLS, env=NO_COMPILER)
    check_core(python, *CORE_TESTS)


def test_a_build_without_the_protocol_says_so(checkout, python):
    shutil.rmtree(checkout / "proto")
    done = run(*UV, "pip", "install", "--python", python, checkout / "clients/python", status=1)
    assert "whole checkout" in done.stderr


def advice_for(extra):
    with pytest.raises(ModuleNotFoundError, match="'absent'") as caught, needs(extra):
        raise ModuleNotFoundError(name="absent")
    return shlex.split(str(caught.value).partition("run: pip install ")[2])


def test_the_advice_for_a_missing_extra_names_only_third_parties():
    advised = {
        extra: {Requirement(word).name.lower() for word in advice_for(extra)}
        for extra in metadata.metadata("spikeloop").get_all("Provides-Extra")
    }
    assert all(names and "spikeloop" not in names for names in advised.values())
    assert advised["ray"] == {"matplotlib", "pyarrow", "scipy", "ray"}
    assert advised["brian2"] == {"brian2", "numpy"}
    assert not any("extra" in word for word in advice_for("brian2"))


def test_the_engine_has_the_clients_version_and_brings_what_sweeps_and_gymnasium_need():
    tomllib = pytest.importorskip("tomllib")
    engine = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    assert engine["version"] == metadata.version("spikeloop")
    assert (
        f"project(Spikeloop VERSION {engine['version']} " in (ROOT / "CMakeLists.txt").read_text()
    )
    shared = {need for need in engine["dependencies"] if Requirement(need).name != "tqdm"}
    assert shared == {*requirements_of("gym"), *requirements_of("study")}
