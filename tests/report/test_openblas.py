"""The same numbers under each of Debian's builds of OpenBLAS, and OPENBLAS_LIB_DIR."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from runner.project import ROOT

BUILDS = ["serial", "openmp", "pthread"]
RUNS = 10
BACKTEST = ["backtest", "denmark", "--holdout=4", "--zeros=half-death", "--json"]
MODELS = "--model=recommended,poisson-lee-carter,dynamic-functional"
# More than one of each kind, however few cores the machine has.
THREADS = {"RAYON_NUM_THREADS": "4", "OMP_NUM_THREADS": "2", "OPENBLAS_NUM_THREADS": "2"}

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="these read the Linux loader's records")


def run(*command: str | Path, cwd: Path = ROOT, **variables: str) -> subprocess.CompletedProcess[str]:
    environment = os.environ | variables
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-2000:] + done.stderr[-2000:]
    return done


def output_under(build: str, *command: str | Path, **variables: str) -> str:
    """What a program prints, once the loader has shown that it loaded that build and no other."""
    folder = next(Path(os.environ["GRAUNT_OPENBLAS"]).glob(f"usr/lib/*/openblas-{build}"))
    done = run(*command, **THREADS | variables, LD_LIBRARY_PATH=str(folder), LD_DEBUG="libs")
    assert re.findall(r"calling init: (.*libopenblas.*)", done.stderr) == [f"{folder}/libopenblas.so.0"]
    return done.stdout


@pytest.fixture(scope="module")
def programs() -> dict[str, str]:
    """The command, and the test in tests/openblas."""
    if not Path(os.environ["GRAUNT_OPENBLAS"]).exists():
        pytest.skip("Debian's builds of OpenBLAS can't be fetched on this system")
    if os.environ.get("OPENBLAS_LIB_DIR"):
        pytest.skip("OPENBLAS_LIB_DIR ties the programs to one build of OpenBLAS")
    build = "cargo test --locked --profile=checked --test=openblas --no-run --message-format=json"
    messages = map(json.loads, run(*build.split()).stdout.splitlines())
    return {made["target"]["name"]: made["executable"] for made in messages if made.get("executable")}


@pytest.fixture(scope="module")
def on_one_thread(programs: dict[str, str]) -> str:
    return output_under("pthread", programs["graunt"], *BACKTEST, MODELS, **dict.fromkeys(THREADS, "1"))


@pytest.mark.parametrize("build", BUILDS)
def test_every_backtest_gives_the_same_digits(
    build: str, programs: dict[str, str], on_one_thread: str
) -> None:
    results = [output_under(build, programs["graunt"], *BACKTEST, MODELS) for _ in range(RUNS)]
    different = sum(result != on_one_thread for result in results)
    assert json.loads(on_one_thread) and different == 0, f"{different} of {RUNS} runs differ"


@pytest.mark.parametrize("build", BUILDS)
def test_a_program_may_call_from_its_own_threads(build: str, programs: dict[str, str]) -> None:
    # One run can miss a race.
    for _ in range(RUNS // 2):
        assert "1 passed" in output_under(build, programs["openblas"])


# The real build script and calls, in a crate with no dependencies to build. The library is a
# stand-in, known by its answer.
STAND_IN = """int openblas_get_parallel(void) { return 1; }
void openblas_set_num_threads(int threads) {}
int answer(void) { return 42; }"""
CRATES = {
    "inner/Cargo.toml": '[package]\nname = "inner"\nedition = "2024"',
    "inner/src/lib.rs": """mod threads;
        unsafe extern "C" { pub safe fn answer() -> i32; }
        /// ```
        /// assert_eq!(inner::guarded(), 42);
        /// ```
        pub fn guarded() -> i32 { threads::with_blas(|| answer()) }
        #[test] fn loads() { assert_eq!(guarded(), 42) }""",
    "inner/src/main.rs": 'fn main() { print!("{}", inner::guarded()) }',
    "outer/Cargo.toml": """[package]\nname = "outer"\nedition = "2024"
        [lib]\ncrate-type = ["cdylib"]
        [dependencies]\ninner = { path = "../inner" }""",
    # Like a notebook's cell, or a program, that reaches BLAS through ndarray alone.
    "outer/src/lib.rs": '#[unsafe(no_mangle)] pub extern "C" fn cell() -> i32 { inner::answer() }',
    "outer/src/main.rs": 'fn main() { print!("{}", inner::answer()) }',
}


@pytest.mark.parametrize("name", ["libopenblas.so.0", "libopenblas-unknown-to-the-loader.so.7"])
def test_the_library_in_openblas_lib_dir_is_the_one_loaded(name: str, tmp_path: Path) -> None:
    folder, target = tmp_path / "odd, folder", tmp_path / "target"
    folder.mkdir()
    for path, text in (CRATES | {"stand-in.c": STAND_IN}).items():
        (tmp_path / path).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / path).write_text(text)
    shutil.copy(ROOT / "build.rs", tmp_path / "inner")
    shutil.copy(ROOT / "src" / "numeric" / "threads.rs", tmp_path / "inner" / "src")
    run("cc", "-shared", "-fPIC", f"-Wl,-soname,{name}", tmp_path / "stand-in.c", "-o", folder / name)
    (folder / "libopenblas.so").symlink_to(name)

    def cargo(crate: str, *arguments: str | Path) -> str:
        settings = {"OPENBLAS_LIB_DIR": str(folder), "CARGO_TARGET_DIR": str(target)}
        return run("cargo", "--offline", *arguments, cwd=tmp_path / crate, **settings).stdout

    assert cargo("inner", "test").count("1 passed") == 2
    for crate in ("inner", "outer"):
        cargo(crate, "install", "--path=.", "--root", tmp_path)
    cell = shutil.copy(target / "release" / "libouter.so", tmp_path)
    shutil.rmtree(target)
    assert [run(tmp_path / "bin" / crate).stdout for crate in ("inner", "outer")] == ["42", "42"]
    load = f"import ctypes; assert ctypes.CDLL({str(cell)!r}).cell() == 42"
    run(sys.executable, "-c", load)
