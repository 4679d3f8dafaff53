"""`make bench`: the library and its peers on the same inputs, in one run. Prints Markdown tables.

It fails if the answers disagree, and never because of a time.
"""

import json
import os
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import nbformat
import numpy as np
import peers
from runner import client, kernel
from runner.project import ROOT, Project, setting

ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1", "RAYON_NUM_THREADS": "1"}
KERNEL_CELL = """{
let table = Course::from_env()?.table("DNK", Sex::Female)?;
let start = std::time::Instant::now();
for _ in 0..100 { Recommended::new().fit(&table)?; }
println!("{}", start.elapsed().as_secs_f64() / 100.0);
}"""


def output(command: list[str], **environment: str) -> str:
    return subprocess.run(
        command, cwd=ROOT, env=os.environ | environment, stdout=subprocess.PIPE, text=True, check=True
    ).stdout


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def heading(*cells: str) -> None:
    print()
    row(*cells)
    row(*["---"] * len(cells))


def duration(seconds: float) -> str:
    return f"{seconds:.2f} s" if seconds >= 1 else f"{seconds * 1000:.3g} ms"


@dataclass
class Bench:
    program: str
    folder: Path
    all_agree: bool = True

    def job(self, name: str, *arguments: object, threads: int = 1) -> Any:
        return json.loads(
            output(
                [self.program, name, str(self.folder), *map(str, arguments)], RAYON_NUM_THREADS=str(threads)
            )
        )

    def in_r(self, script: str) -> Any:
        return json.loads(
            output(["Rscript", str(ROOT / "benches" / script), str(self.folder / "inputs.json")])
        )

    def report(self, job: str, peer: str, theirs: Any, ours: Any, check: str, agrees: bool) -> None:
        self.all_agree &= agrees
        times = (theirs["seconds"], ours["seconds"])
        row(
            job,
            peer,
            *map(duration, times),
            f"{times[0] / times[1]:.0f}x",
            check + ("" if agrees else " (DISAGREES)"),
        )

    def against_peers(self, reference: Path | None) -> None:
        inputs = self.job("inputs")
        if reference:
            lines = (reference / "reference" / "arima.jsonl").read_text().splitlines()
            inputs["series"] = [json.loads(line)["series"] for line in lines]
        (self.folder / "inputs.json").write_text(json.dumps(inputs))
        r = self.in_r("peers.R")
        heading("Job", "Peer", "Peer's time", "Ours", "Ratio", "Agreement")
        ours, job = self.job("arima"), f"Automatic ARIMA, {len(inputs['series'])} series"
        # statsforecast's own search departs from R's on some series.
        for peer, theirs, least in (
            ("R forecast", r["arima"], 0.93),
            ("statsforecast", peers.arima(inputs["series"]), 0.5),
        ):
            same = float(np.mean([a == b for a, b in zip(ours["orders"], theirs["orders"], strict=True)]))
            self.report(job, peer, theirs, ours, f"same order in {same:.0%}", same >= least)
        ages, years = np.shape(inputs["deaths"])
        ours = self.job("poisson")
        job = f"Poisson Lee-Carter, {ages} ages by {years} years"
        for peer, theirs in (("R gnm, first fit", r["poisson"]), ("R gnm, second fit", r["poisson_again"])):
            gap = abs(ours["deviance"] / theirs["deviance"] - 1)
            self.report(job, peer, theirs, ours, f"deviance to {gap:.0e}", gap < 1e-6)
        self.cohort_models(*np.shape(inputs["cohorts"]["deaths"]))
        ours = self.job("smooth")
        gap = np.sqrt(np.mean((np.array(ours["log_rates"]) - r["smooth"]["log_rates"]) ** 2))
        self.report(
            f"Monotone smoothing, {years} years",
            "R mgcv",
            r["smooth"],
            ours,
            f"log rates to {gap:.3f} RMS",
            bool(gap < 0.03),
        )
        self.graduation(r["graduation"])
        if reference:
            self.against_baselines(reference)
        else:
            print("\nThe NumPy baselines are skipped: they need REFERENCE=folder.")

    def cohort_models(self, ages: int, years: int) -> None:
        fits = self.job("cohorts")
        for name, theirs in self.in_r("cohorts.R").items():
            ours = fits[name]
            gap = ours["deviance"] / theirs["deviance"] - 1
            if theirs["converged"]:
                check, agrees = f"deviance to {abs(gap):.0e}", abs(gap) < 1e-6
            else:
                check, agrees = f"gnm did not converge; our deviance differs by {gap:+.0e}", gap < 1e-6
            job = f"{name}, {ages} ages by {years} years"
            self.report(job, "R gnm", theirs, ours, check, agrees and ours["converged"])

    def graduation(self, theirs: Any) -> None:
        ours = self.job("graduation")
        ages, years = np.shape(ours["log_rates"])
        rates = np.max(np.abs(np.array(ours["log_rates"]) - theirs["log_rates"]))
        errors = np.max(np.abs(np.array(ours["errors"]) / theirs["errors"] - 1))
        self.report(
            f"Graduation, {ages} ages by {years} years",
            "R mgcv",
            theirs,
            ours,
            f"log rates to {rates:.0e}, standard errors to {errors:.1%}",
            bool(rates < 0.005 and errors < 0.02),
        )

    def against_baselines(self, reference: Path) -> None:
        theirs, ours = peers.unit_root(reference), self.job("unit-root")
        check = f"size {ours['size']:.3f} against {theirs['size']:.3f}"
        self.report(
            "Unit-root study, T = 200, 10,000 series",
            "NumPy",
            theirs,
            ours,
            check,
            abs(ours["size"] - theirs["size"]) < 0.015,
        )
        theirs = peers.sampler(reference)
        (self.folder / "sampler.json").write_text(json.dumps(theirs))
        ours = self.job("sampler")
        check = f"error {ours['error']:.5f} in {ours['sweeps']} sweeps, {theirs['error']:.5f} in 300"
        self.report(
            "Factor sampler, 25% missing, 5 splits",
            "NumPy",
            theirs,
            ours,
            check,
            ours["error"] < 1.02 * theirs["error"],
        )

    def recommended(self, reference: Path | None) -> None:
        heading("The recommended forecaster", "CPU time")
        row("One table, fitted and forecast 50 years", duration(self.job("one-table")["seconds"]))
        folders = [str(reference / name) for name in ("hmd", "hmd-extra")] if reference else []
        joint = self.job("together", *folders)
        row(f"{joint['tables']} tables of contest A together", duration(joint["seconds"]))

    def threads(self) -> None:
        heading("Study", "One thread", "Two", "Gain", "Results")
        for paper in ("leng-peng", "shang", "fosdick-hoff"):
            one, two = (self.job("study", paper, threads=count) for count in (1, 2))
            same = one["numbers"] == two["numbers"]
            self.all_agree &= same
            row(
                paper,
                duration(one["seconds"]),
                duration(two["seconds"]),
                f"{one['seconds'] / two['seconds']:.2f}x",
                "identical" if same else "DIFFER",
            )

    def growth(self) -> None:
        heading("Method", "100 ages, 60 years", "10x years", "10x ages", "10x populations")
        for method in (
            "reading",
            "lee-carter",
            "poisson-lee-carter",
            "dynamic-functional",
            "recommended",
            "unit-root",
            "sampler",
        ):
            runs = [
                self.job("growth", method, *size)
                for size in ((100, 60, 1), (100, 600, 1), (1000, 60, 1), (100, 60, 10))
            ]
            times = [
                duration(runs[0]["seconds"]),
                *(f"{run['seconds'] / runs[0]['seconds']:.1f}x" for run in runs[1:]),
            ]
            row(
                method,
                *(f"{time}, {run['megabytes'] or 0:.0f} MB" for time, run in zip(times, runs, strict=True)),
            )

    def in_kernel(self, project: Project) -> None:
        kernel.prepare(project)
        cells = [
            nbformat.v4.new_code_cell(source)
            for source in (f"{kernel.DEPENDENCY}\nuse graunt::prelude::*;", KERNEL_CELL)
        ]
        notebook = nbformat.v4.new_notebook(cells=cells)
        client.run(notebook, "the benchmark", project.build / "jupyter", ROOT, project.environment())
        inside, outside = float(notebook.cells[1].outputs[0].text), self.job("recommended")["seconds"]
        print(f"\nA fit takes {duration(inside)} in the kernel, {inside / outside:.2f}x its release time.")


def main() -> None:
    if any(os.environ.get(name) != value for name, value in ONE_THREAD.items()):
        # NumPy's BLAS reads these as it loads.
        os.execve(sys.executable, [sys.executable, *sys.argv], os.environ | ONE_THREAD)
    reference = setting("REFERENCE")
    os.environ["GRAUNT_HMD"] = str((reference / "hmd" if reference else setting("HMD")) or "")
    messages = output(
        [
            "cargo",
            "bench",
            "--locked",
            "--bench",
            "jobs",
            "--no-run",
            "--message-format=json-render-diagnostics",
        ]
    )
    built = [json.loads(line) for line in messages.splitlines()]
    program = next(
        item["executable"] for item in built if item.get("executable") and item["target"]["name"] == "jobs"
    )
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(program, Path(folder))
        bench.against_peers(reference)
        bench.recommended(reference)
        bench.threads()
        bench.growth()
        bench.in_kernel(Project.from_environment())
    sys.exit(0 if bench.all_agree else "graunt: some answers disagree; see the tables.")


if __name__ == "__main__":
    main()
