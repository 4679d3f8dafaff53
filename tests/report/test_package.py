"""The crate as others get it. The git tests use what is committed, not the working tree."""

import json
import os
import subprocess
import tarfile

import nbformat
import pytest
from runner import client, kernel
from runner.project import ROOT, Project

CARGO = ["cargo", "--quiet"]


def output(*command, cwd=ROOT):
    return subprocess.run(command, cwd=cwd, stdout=subprocess.PIPE, text=True, check=True).stdout


@pytest.fixture(scope="module")
def target():
    """The checkout's own build folder, so that the dependencies aren't built again."""
    return json.loads(output(*CARGO, "metadata", "--no-deps", "--format-version=1"))["target_directory"]


def install_and_forecast(source, target, root):
    output(*CARGO, "install", "--locked", *source, "--target-dir", target, "--root", root, cwd=root)
    lines = output(
        root / "bin" / "graunt", "forecast", "denmark", "--sex=female", "--horizon=2", cwd=root
    ).splitlines()
    assert lines[0] == "period,age,rate,lower,upper" and len(lines) == 201


def test_the_archive_installs(target, tmp_path):
    output(*CARGO, "package", "--locked", "--allow-dirty", "--no-verify")
    archive = max(
        (entry.path for entry in os.scandir(f"{target}/package") if entry.name.endswith(".crate")),
        key=os.path.getmtime,
    )
    with tarfile.open(archive) as files:
        files.extractall(tmp_path / "source")
    install_and_forecast(["--path", next((tmp_path / "source").iterdir())], target, tmp_path)


def test_the_git_repository_installs(target, tmp_path):
    install_and_forecast(["--git", ROOT.as_uri(), "graunt"], target, tmp_path)


def test_a_notebook_elsewhere_uses_the_git_repository(tmp_path):
    """With a plain kernel: none of the project's template, lock file or build settings."""
    kernel.write_spec(tmp_path / "jupyter", [kernel.program(), "--control_file", "{connection_file}"], {})
    (tmp_path / "empty").mkdir()
    sources = [
        f':opt 0\n:dep graunt = {{ git = "{ROOT.as_uri()}" }}\nuse graunt::prelude::*;',
        'let men: Mortality = graunt::read::bundled("usa")?.table("USA", Sex::Male)?;',
        "LeeCarter::new().fit(&men)?",
    ]
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source) for source in sources])
    client.run(notebook, "elsewhere", tmp_path / "jupyter", tmp_path / "empty", Project().environment())
    assert notebook.cells[2].outputs[0].data["text/html"].count("<svg") == 3
