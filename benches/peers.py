"""The peers in Python: statsforecast, and the reference folder's NumPy baselines."""

import importlib
import sys
import time
import warnings
from pathlib import Path
from typing import Any

import numpy as np
from statsforecast.models import AutoARIMA

Result = dict[str, Any]


def arima(series: list[list[float]]) -> Result:
    def order(values: list[float]) -> list[int]:
        p, q, _, _, _, d, _ = AutoARIMA().fit(np.array(values)).model_["arma"]
        return [p, d, q]

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        order(series[0])  # the first call loads and compiles
        start = time.process_time()
        orders = [order(values) for values in series]
    return {"seconds": time.process_time() - start, "orders": orders}


def baseline(reference: Path, name: str) -> Any:
    sys.dont_write_bytecode = True
    sys.path.insert(0, str(reference / "baselines"))
    return importlib.import_module(name)


def unit_root(reference: Path) -> Result:
    module, random = baseline(reference, "unit_root"), np.random.default_rng(1)
    deaths, exposure = (
        module.regroup(table, module.STARTS) for table in module.counts("USA", "total", 1933, 2010)
    )
    fit, start = module.test(np.log(deaths / exposure), True), time.process_time()
    statistics = [
        module.test(module.simulate(fit, 200, 0, 100, random), True)["statistic"] for _ in range(100)
    ]
    return {"seconds": time.process_time() - start, "size": float(np.mean(np.array(statistics) > 5.9915))}


def sampler(reference: Path, splits: int = 5) -> Result:
    """The least-squares start isn't timed here, though the library's is."""
    module, random = baseline(reference, "sfa"), np.random.default_rng(1)
    rates, seconds, errors, masks = module.log_rates(), 0.0, [], []
    for _ in range(splits):
        hidden = random.random(rates.shape) < 0.25
        mean, start = module.ols(rates, hidden), time.process_time()
        imputed = module.impute(rates, hidden, mean, (9, 4, 2, 10), 300, 100, random)
        seconds += time.process_time() - start
        errors.append(((imputed - rates)[hidden] ** 2).mean())
        masks.append(np.flatnonzero(hidden).tolist())
    return {"seconds": seconds, "error": float(np.mean(errors)), "hidden": masks}
