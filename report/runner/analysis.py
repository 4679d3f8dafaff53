"""A stand-in for cargo that shows the kernel's rust-analyzer the library alone.

Before its first `let`, the kernel analyses every crate that the library depends on. That is most of
a new kernel's wait, and the lessons, which write their types out, gain nothing from it. Builds
don't come through here.
"""

import json
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

SHOWN = ("ctx", "graunt")


def environment(folder: Path) -> dict[str, str]:
    """rust-analyzer takes cargo from CARGO_HOME, and fetches Rust's source unless told where it is."""
    (folder / "bin").mkdir(parents=True, exist_ok=True)
    (folder / "core").mkdir(exist_ok=True)
    script = folder / "bin" / "cargo"
    script.write_text(
        f'#!/bin/sh\nexec {shlex.join([sys.executable, __file__, str(shutil.which("cargo"))])} "$@"\n'
    )
    script.chmod(0o755)
    return {"CARGO_HOME": str(folder), "RUST_SRC_PATH": str(folder)}


def main(command: list[str]) -> int:
    if "metadata" not in command or "--no-deps" in command:
        return subprocess.run(command).returncode
    metadata = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
    metadata["packages"] = [package for package in metadata["packages"] if package["name"] in SHOWN]
    kept = {package["id"] for package in metadata["packages"]}
    metadata["resolve"]["nodes"] = [
        node | {"dependencies": [], "deps": [edge for edge in node["deps"] if edge["pkg"] in kept]}
        for node in metadata["resolve"]["nodes"]
        if node["id"] in kept
    ]
    print(json.dumps(metadata))
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
