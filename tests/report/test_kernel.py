"""The kernel with its stand-in for cargo, used as JupyterLab uses it."""

import asyncio
import json
import os
import sys
from contextlib import contextmanager
from unittest.mock import Mock

import pytest
from jupyter_client import protocol_version
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import KernelManager
from runner import BuildError, cargo, connection, kernel, outline
from runner.project import Project

OPENING = f"{kernel.DEPENDENCY}\nuse graunt::prelude::*;"


@contextmanager
def started(folder, **settings):
    project = Project(build=folder)
    kernel.prepare(project)
    finder = KernelSpecManager(kernel_dirs=[str(folder / "jupyter" / "kernels")])
    manager = KernelManager(kernel_name="rust", kernel_spec_manager=finder)
    manager.start_kernel(cwd=folder, env=project.environment() | settings)
    client = manager.blocking_client()
    try:
        client.start_channels()
        client.wait_for_ready(timeout=600)
        yield client
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)


def shown(client, source):
    """A cell's value, or its errors."""
    texts = []

    def keep(message):
        content = message["content"]
        texts.append(content.get("data", {}).get("text/plain") or content.get("evalue", ""))

    client.execute_interactive(source, output_hook=keep, timeout=600)
    return "".join(texts)


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lab")
    outline.write(folder / "outline")
    with started(folder, GRAUNT_OUTLINE=str(folder / "outline")) as client:
        opening = f'{OPENING}\nlet men: Mortality = graunt::read::bundled("usa")?.table("USA", Sex::Male)?;'
        assert shown(client, opening) == ""
        yield client


@pytest.mark.parametrize(
    ("start", "wanted"), [("men.select_y", "select_years"), ("LeeCar", "LeeCarter"), ("Sex::Fe", "Female")]
)
def test_the_librarys_names_are_completed(lab, start, wanted):
    matches = lab.complete(start, reply=True, timeout=120)["content"]["matches"]
    assert any(match.startswith(wanted) for match in matches)


def test_a_mistake_is_explained_and_loses_nothing(lab):
    assert "no method named `nothing`" in shown(lab, "let n = men.nothing();")
    assert shown(lab, "men.log_rates().is_ok()") == "true"


def test_a_crate_beneath_the_library_can_be_named_and_shares_its_types(lab):
    assert shown(lab, ':dep ndarray = "0.17"\nlet x: Array1<f64> = ndarray::arr1(&[1.0, 2.0]);') == ""
    assert shown(lab, "x.sum()") == "3.0"


def test_any_other_crate_goes_to_the_real_cargo(tmp_path):
    (tmp_path / "mine" / "src").mkdir(parents=True)
    (tmp_path / "mine" / "Cargo.toml").write_text('[package]\nname = "mine"\nedition = "2024"\n')
    (tmp_path / "mine" / "src" / "lib.rs").write_text("pub const ANSWER: u8 = 7;")
    with started(tmp_path) as client:
        assert "Cargo.toml" in shown(client, f':dep none = {{ path = "{tmp_path}" }}')
        assert shown(client, ':dep mine = { path = "mine" }\nmine::ANSWER') == "7"


def test_the_server_closes_its_greeting_only_after_it_has_gone_on(monkeypatch):
    monkeypatch.setattr(connection, "SECONDS_BEFORE_CLOSING", 0.01)

    async def greet():
        server, socket = connection.Connection(), Mock()
        server.kernel_info_channel = socket
        reply = server.session.msg("kernel_info_reply", {"protocol_version": protocol_version})
        server._handle_kernel_info_reply(server.session.serialize(reply))
        assert server._kernel_info_future.result() == reply["content"]
        socket.close.assert_not_called()
        await asyncio.sleep(0.02)
        socket.close.assert_called_once()

    asyncio.run(greet())


def test_a_kernel_refuses_a_library_that_was_built_again(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    built = tmp_path / "libgraunt.rlib"
    built.touch()
    cargo.ATTACHED.write_text(json.dumps([str(built), built.stat().st_mtime_ns]))
    (tmp_path / "Cargo.toml").touch()
    cargo.check_attached()
    cargo.leave_shortcut([sys.executable, "-c", "exit(7)"], tmp_path / "cell")
    monkeypatch.setenv("EVCXR_EXECUTION_SO_PATH", str(tmp_path / "told"))
    assert os.waitstatus_to_exitcode(os.system(f"sh {cargo.SHORTCUT}")) == 7

    os.utime(built, (built.stat().st_atime, built.stat().st_mtime + 60))
    assert os.waitstatus_to_exitcode(os.system(f"sh {cargo.SHORTCUT}")) == 1
    with pytest.raises(BuildError, match="Restart the kernel"):
        cargo.check_attached()
