"""Starting the evcxr kernel quickly, and several at once.

The kernel compiles cells in a crate of its own, and can't share that crate's folder. So the library
is built once in a template folder, and each kernel starts from a copy made of hard links. The crates
come from a vendored copy of Cargo.lock, which the kernel would otherwise ignore; that also lets a
class work with no network.
"""

import fcntl
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path

from . import BuildError, analysis
from .client import run_cells
from .project import LIBRARY, ROOT, Project, files_in, fingerprint, say

DEPENDENCY = (
    f":dep graunt = {{ path = {json.dumps(str(ROOT), ensure_ascii=False)}, default-features = false }}"
)


def program() -> str:
    return os.environ["GRAUNT_EVCXR"]


@cache
def rustc(question: str) -> str:
    return subprocess.run(["rustc", question], capture_output=True, text=True, check=True).stdout.strip()


def profile() -> str:
    """The release profile's settings for each crate. Cells themselves keep their debug checks."""
    manifest = (ROOT / "Cargo.toml").read_text(encoding="utf-8")
    table = manifest.split("[profile.release.package]\n")[1].split("\n\n")[0]
    unchecked = ", debug-assertions = false, overflow-checks = false, incremental = false }"
    return "[profile.dev]\nopt-level = 0\n[profile.dev.package]\n" + re.sub(r" \}", unchecked, table)


def cache_without_spaces() -> Path:
    """The kernel can't load a cell from a path with a space in it."""
    if " " not in os.environ["GRAUNT_CACHE"]:
        return Path(os.environ["GRAUNT_CACHE"])
    folder = Path(f"/var/tmp/graunt-{os.getuid()}")
    folder.mkdir(mode=0o700, exist_ok=True)
    if folder.lstat().st_uid != os.getuid():
        raise BuildError(f"{folder} belongs to another user. Set GRAUNT_CACHE to a path with no spaces.")
    return folder


def home() -> Path:
    key = fingerprint([ROOT / "Cargo.lock"], rustc("--version"), profile())
    return cache_without_spaces() / f"kernels-{key}"


@contextmanager
def template_lock() -> Iterator[Path]:
    home().mkdir(parents=True, exist_ok=True)
    with (home() / "template.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield home() / "template"


def write_spec(folder: Path, argv: list[str], environment: dict[str, str]) -> None:
    # Cells find Rust's standard library by a relative path that only holds in a shallow folder like /tmp.
    search = [rustc("--print=target-libdir"), *filter(None, [os.environ.get("LD_LIBRARY_PATH")])]
    environment = environment | {"LD_LIBRARY_PATH": os.pathsep.join(search)}
    # The kernel reinstalls itself over any spec named "rust" that it finds: ours, or the user's.
    environment["JUPYTER_PATH"] = str(folder / "nowhere")
    # Nor must it find the user's init.evcxr, prelude.rs or evcxr.toml.
    environment["EVCXR_CONFIG_DIR"] = str(folder / "nowhere")
    spec = {"argv": argv, "env": environment, "display_name": "Rust", "language": "rust"}
    (folder / "kernels" / "rust").mkdir(parents=True, exist_ok=True)
    (folder / "kernels" / "rust" / "kernel.json").write_text(json.dumps(spec | {"interrupt_mode": "message"}))


def vendor() -> None:
    config = home() / ".cargo" / "config.toml"
    if config.exists():
        return
    say("fetching the crates in Cargo.lock (about 20 s)")
    command = ["cargo", "vendor", "--quiet", "--locked", "--respect-source-config", str(home() / "vendor")]
    if subprocess.run(command, cwd=ROOT).returncode:
        raise BuildError("the crates could not be fetched. Check the network, and try again.")
    config.parent.mkdir(exist_ok=True)
    sources = '[source.crates-io]\nreplace-with = "locked"\n[source.locked]\ndirectory = "vendor"\n'
    config.write_text(f"{sources}{profile()}\n")


def prepare(project: Project, for_editing: bool = False) -> None:
    """Installs the project's kernel, and builds the template if the library has changed."""
    quick = analysis.environment(project.build / "analysis")
    launcher = [sys.executable, "-m", "runner.kernel", "{connection_file}"]
    write_spec(project.build / "jupyter", launcher, quick | {"PYTHONPATH": str(ROOT / "report")})
    # Cargo goes by modification times, so a file that was only touched counts too.
    times = [str(file.stat().st_mtime_ns) for file in files_in(LIBRARY)]
    wanted = fingerprint([], str(ROOT), os.environ.get("OPENBLAS_LIB_DIR", ""), *times)
    with template_lock() as template:
        stamp = home() / ("editing.stamp" if for_editing else "template.stamp")
        if stamp.exists() and stamp.read_text() == wanted:
            return
        vendor()
        estimate = "1 minute" if template.exists() else "3 minutes"
        say(f"building the library for the kernel (about {estimate} on 2 cores)")
        start = time.monotonic()
        for stale in [*home().glob("*.stamp"), *template.glob("target/*/debug/libcode_*")]:
            stale.unlink()
        template.mkdir(exist_ok=True)
        direct = [program(), "--control_file", "{connection_file}"]
        write_spec(home() / "jupyter", direct, quick | {"EVCXR_TMPDIR": str(template)})
        run_cells(
            [f"{DEPENDENCY}\nuse graunt::prelude::*;", "let ready: Sex = Sex::Total;"], home() / "jupyter"
        )
        if for_editing:
            # A `let` with no type makes the kernel run `cargo check`, which has a build of its own.
            run_cells([DEPENDENCY, "let untyped = Vec::new();"], home() / "jupyter", may_fail=True)
        for done in {stamp, home() / "template.stamp"}:
            done.write_text(wanted)
        say(f"that took {time.monotonic() - start:.0f} s")


def link_or_copy(source: str, target: str) -> None:
    """Dependencies' libraries never change. What Cargo might rewrite in place is copied."""
    name = Path(source).name
    if Path(source).stat().st_size > 100_000 and not name.startswith(("libgraunt", "libctx")):
        try:
            return os.link(source, target)
        except OSError:
            pass
    shutil.copy2(source, target)


def remove_abandoned() -> None:
    for claim in home().glob("run-*.lock"):
        with claim.open() as lock:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                continue
            shutil.rmtree(claim.with_suffix(""), ignore_errors=True)
            claim.unlink()


def launch(connection_file: str) -> None:
    """Becomes a kernel in a folder of its own, which stays locked for as long as the kernel lives."""
    # The kernel reads this file whatever it is told, and the cells need this working folder.
    if (settings := Path("evcxr.toml").absolute()).exists():
        sys.exit(f"graunt: {settings} would change how the lessons run. Move it out of that folder.")
    with template_lock() as template:
        remove_abandoned()
        claim, name = tempfile.mkstemp(prefix="run-", suffix=".lock", dir=home())
        fcntl.flock(claim, fcntl.LOCK_EX)
        os.set_inheritable(claim, True)
        folder = Path(name).with_suffix("")
        ignore = shutil.ignore_patterns("libcode_*", "incremental")
        shutil.copytree(template, folder, copy_function=link_or_copy, ignore=ignore)
    # A backtrace would bury the message of a `?` error.
    environment = os.environ | {"EVCXR_TMPDIR": str(folder), "RUST_BACKTRACE": "0"}
    os.execve(program(), [program(), "--control_file", connection_file], environment)


if __name__ == "__main__":
    launch(sys.argv[1])
