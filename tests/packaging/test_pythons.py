import ast
import subprocess
import sys
import sysconfig
import tomllib

import pytest
import pythons
from environments import ROOT


def start_as(version, others):
    """Run a script that asks for help, under a Python that claims to be ``version``."""
    code = (
        "import sys, pythons\n"
        f"sys.version_info, pythons.installed = {version}, lambda: {others!a}\n"
        "sys.argv = ['check_versions.py', '--help']\n"
        "import check_versions"
    )
    command = [sys.executable, "-c", code]
    return subprocess.run(command, cwd=ROOT / "packaging", capture_output=True, errors="replace")


@pytest.mark.parametrize("minor", [10, 15])
def test_an_unsupported_python_is_named_with_those_that_are(minor):
    run = start_as((3, minor), ["no-such-python"])
    assert run.returncode == 1
    assert run.stderr.startswith("pvdesigner needs Python 3.11 to 3.14")
    assert f"This is Python 3.{minor}," in run.stderr


def test_a_supported_python_takes_over_the_script_and_its_exit_status():
    run = start_as((3, 15), ["no-such-python", sys.executable])
    assert (run.returncode, "passes the other words on to pytest" in run.stderr) == (2, True)


@pytest.mark.parametrize(("build", "fault"), [("win-amd64", ""), ("win-arm64", "win-arm64")])
def test_on_windows_the_build_of_python_counts_and_not_the_processor(monkeypatch, build, fault):
    sysconfig.get_config_vars()
    monkeypatch.setattr(sys, "platform", "win32")
    monkeypatch.setattr(sysconfig, "get_platform", lambda: build)
    monkeypatch.setattr(pythons.platform, "machine", lambda: "ARM64")
    assert pythons.objection().removeprefix("a Python for ") == fault


def test_the_package_declares_the_same_versions():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    assert project["requires-python"] == f">=3.{pythons.MINORS[0]},<3.{pythons.MINORS[-1] + 1}"


@pytest.mark.parametrize("name", ["pythons", "environments", "start", "run_tests"])
def test_an_old_python_can_parse_the_way_to_the_check(name):
    text = (ROOT / "packaging" / f"{name}.py").read_text("utf-8")
    assert ast.parse(text, feature_version=(3, 6)).body
