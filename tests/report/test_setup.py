"""What report/setup.sh clears away and stops, in a cache of the test's own."""

import fcntl
import os
import shutil
import signal
import subprocess
import time

import pytest
from runner.project import ROOT


def start_set_up(cache, target):
    settings = {"GRAUNT_CACHE": str(cache), "CARGO_TARGET_DIR": str(target)}
    return subprocess.Popen(["bash", ROOT / "report" / "setup.sh", "system"], env=os.environ | settings)


def set_up(cache, target):
    assert start_set_up(cache, target).wait() == 0


def test_only_tools_that_have_gone_unused_are_removed(tmp_path):
    month_ago = (time.time() - 30 * 86400,) * 2
    files = {
        "kernels-old": "template.lock",
        "kernels-recent": "template.lock",
        "python-1": "installed-2",
        "python-3.11": "the user's own",
        "evcxr-0.1.0": ".crates.toml",
        "evcxr-0.22.0": ".crates.toml",
    }
    for name, file in files.items():
        (tmp_path / name).mkdir()
        (tmp_path / name / file).touch()
        os.utime(tmp_path / name / file, None if "recent" in name else month_ago)
        os.utime(tmp_path / name, month_ago)
    set_up(tmp_path, tmp_path / "target")
    assert {path.name for path in tmp_path.iterdir()} == {"kernels-recent", "python-3.11", "evcxr-0.22.0"}


def test_builds_of_another_lock_file_are_removed_unless_the_folder_is_the_users(tmp_path):
    for target, is_kept in ((tmp_path / "cache" / "ci-target", False), (tmp_path / "users", True)):
        (target / "checked").mkdir(parents=True)
        set_up(tmp_path / "cache", target)
        set_up(tmp_path / "cache", target)
        assert (target / "checked").exists()
        (target / "built-from").write_text("another\n")
        set_up(tmp_path / "cache", target)
        assert (target / "checked").exists() == is_kept


def test_a_current_stamp_is_not_written_again(tmp_path):
    # Writing empties it for an instant, and another target would take that for another lock file.
    target = tmp_path / "ci-target"
    set_up(tmp_path, target)
    os.utime(target / "built-from", (0, 0))
    set_up(tmp_path, target)
    assert (target / "built-from").stat().st_mtime == 0


@pytest.mark.skipif(not shutil.which("flock"), reason="this system has no flock")
def test_a_target_waits_for_another_that_is_removing_builds_and_keeps_its_new_ones(tmp_path):
    target = tmp_path / "ci-target"
    set_up(tmp_path, target)
    current = (target / "built-from").read_text()
    with (target / "built-from.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        (target / "built-from").write_text("another\n")
        (target / "checked").mkdir()
        second = start_set_up(tmp_path, target)
        with pytest.raises(subprocess.TimeoutExpired):
            second.wait(timeout=2)
        (target / "built-from").write_text(current)
    assert second.wait() == 0 and (target / "checked").exists()


def start_builds(folder, cargo):
    """The two long builds, with this script for cargo."""
    (folder / "cargo").write_text(f"#!/bin/sh\n{cargo}\n")
    (folder / "cargo").chmod(0o755)
    settings = {"GRAUNT_CACHE": str(folder), "PATH": f"{folder}:{os.environ['PATH']}"}
    command = ["bash", ROOT / "report" / "setup.sh", "kernel", "library"]
    return subprocess.Popen(command, env=os.environ | settings, stdout=subprocess.PIPE)


@pytest.mark.parametrize("failing", ["install", "build"])
def test_either_build_can_fail_the_whole(tmp_path, failing):
    assert start_builds(tmp_path, f'[ "$1" != {failing} ]').wait(timeout=60) == 1


def test_stopping_it_stops_both_builds(tmp_path):
    setup = start_builds(tmp_path, "echo started; sleep 100; echo survived")
    assert [setup.stdout.readline() for _ in range(2)] == [b"started\n"] * 2
    setup.send_signal(signal.SIGTERM)
    assert setup.stdout.read() == b"" and setup.wait() == 130
