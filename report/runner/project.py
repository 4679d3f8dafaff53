"""Where things are, and fingerprints of what results depend on."""

import hashlib
import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from . import BuildError

ROOT = Path(__file__).resolve().parents[2]
LIBRARY = [ROOT / name for name in ("src", "data", "build.rs", "Cargo.toml", "Cargo.lock")]
BUNDLED = ("denmark", "usa", "world", "nchs")


def say(message: str) -> None:
    print(f"graunt: {message}\n", end="", flush=True)  # one write, so that threads don't interleave


def files_in(paths: Iterable[Path]) -> list[Path]:
    found = [file for path in paths for file in (sorted(path.rglob("*")) if path.is_dir() else [path])]
    return [file for file in found if file.is_file() and "__pycache__" not in file.parts]


def fingerprint(paths: Iterable[Path], *more: str) -> str:
    digest = hashlib.sha256("\0".join(more).encode())
    for file in files_in(paths):
        digest.update(os.fsencode(file.name) + hashlib.sha256(file.read_bytes()).digest())
    return digest.hexdigest()[:16]


def setting(name: str, keywords: tuple[str, ...] = ()) -> Path | None:
    """The path given to make as NAME=..., made absolute because kernels run in notebooks/."""
    value = os.environ.get(f"GRAUNT_{name}", "")
    path = Path(value).expanduser()
    if not value:
        return None
    if path.exists():
        return path.resolve()
    if value in keywords:
        return path
    raise BuildError(f"{name}={value}: there is no such file or folder. Check the path.")


@dataclass(frozen=True)
class Project:
    notebooks: Path = ROOT / "notebooks"
    pages: Path = ROOT / "report" / "pages"
    build: Path = ROOT / "report" / "build"
    site: Path = ROOT / "report" / "site"
    hmd: Path | None = None
    data: Path | None = None

    @classmethod
    def from_environment(cls) -> "Project":
        return cls(hmd=setting("HMD"), data=setting("DATA", BUNDLED))

    def lessons(self) -> list[Path]:
        return sorted(self.notebooks.glob("[0-9][0-9]-*.ipynb"))

    def environment(self, scorecard: Path | None = None) -> dict[str, str]:
        """For Jupyter and its kernels. JUPYTER_PATH puts our kernel first without touching the user's."""
        ours = {"GRAUNT_HMD": self.hmd, "GRAUNT_DATA": self.data, "GRAUNT_SCORECARD": scorecard}
        # The user's settings for evcxr would change how the project's kernel works.
        dropped = {*ours, *(name for name in os.environ if name.startswith("EVCXR_"))}
        inherited = {name: value for name, value in os.environ.items() if name not in dropped}
        given = {name: str(path) for name, path in ours.items() if path}
        return inherited | given | {"JUPYTER_PATH": str(self.build / "jupyter")}
