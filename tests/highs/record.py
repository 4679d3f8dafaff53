"""Records the least costs of the absolute-loss smoother's programme, as SciPy's HiGHS finds them.

It writes costs.jsonl, which the test in src/smooth/absolute.rs compares with the library's own solver.
No build runs it. It needs NumPy and SciPy: python tests/highs/record.py
"""

import csv
import json
from pathlib import Path
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linprog

HERE = Path(__file__).resolve().parent
PENALTY_POWERS = range(-16, 4)
AGE_POWER = 0.4
RISING_FROM = 65

Vector: TypeAlias = NDArray[np.float64]


def least_cost(deaths: Vector, exposure: Vector, penalty: float) -> float:
    """The unknowns are the curve, then the positive and the negative part of each error and bend."""
    size = len(deaths)
    used = (deaths > 0) & (exposure > 0)
    rises = np.diff(np.eye(size), axis=0)
    bends = np.diff(rises / np.diff(np.arange(size) ** AGE_POWER)[:, None], axis=0)
    rows = np.vstack([np.eye(size)[used], bends])
    prices = np.concatenate([deaths[used] / deaths[used].mean(), np.full(len(bends), penalty)])
    parts = np.hstack([np.eye(len(rows)), -np.eye(len(rows))])
    falls = -rises[RISING_FROM:]
    result = linprog(
        np.concatenate([np.zeros(size), prices, prices]),
        A_eq=np.hstack([rows, parts]),
        b_eq=np.concatenate([np.log(deaths[used] / exposure[used]), np.zeros(len(bends))]),
        A_ub=np.hstack([falls, np.zeros((len(falls), parts.shape[1]))]),
        b_ub=np.zeros(len(falls)),
        bounds=[(None, None)] * size + [(0, None)] * parts.shape[1],
        method="highs",
        options={"dual_feasibility_tolerance": 1e-10, "primal_feasibility_tolerance": 1e-10},
    )
    assert result.success, result.message
    return float(result.fun)


def danish(sex: str, year: int) -> tuple[Vector, Vector]:
    with (HERE.parents[1] / "data" / "denmark.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if (row["sex"], row["year"]) == (sex, str(year))]
    return np.array([float(row["deaths"]) for row in rows]), np.array(
        [float(row["exposure"]) for row in rows]
    )


def synthetic() -> tuple[Vector, Vector]:
    """Few deaths, and rates that fall after 85, so that the constraint binds."""
    ages = np.arange(100.0)
    rates = 0.004 * np.exp(-ages) + 2e-4 + 3e-5 * np.exp(0.1 * (85 - abs(ages - 85)))
    exposure = np.full(100, 1500.0)
    return np.random.default_rng(1).poisson(rates * exposure).astype(float), exposure


def line(name: str, deaths: Vector, exposure: Vector) -> str:
    costs = [least_cost(deaths, exposure, 2.0**power) for power in PENALTY_POWERS]
    return json.dumps({"name": name, "deaths": list(deaths), "exposure": list(exposure), "costs": costs})


if __name__ == "__main__":
    real = [("female", 2008), ("female", 2010), ("male", 2012)]
    lines = [line(f"Denmark, {sex}, {year}", *danish(sex, year)) for sex, year in real]
    lines.append(line("Synthetic", *synthetic()))
    (HERE / "costs.jsonl").write_text("\n".join(lines) + "\n")
