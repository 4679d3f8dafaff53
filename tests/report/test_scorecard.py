"""The scorecard of a report built with HMD=..., against the recorded one."""

import csv
import math
import re

import pytest
from runner.project import Project
from runner.record import PUBLISHED_NUMBERS, recorded_numbers

# The backtest lesson gives the cause of each.
KNOWN_MISSES = {"mafe.fts.static.total.mean", "rmsfe.fts.static.total.mean", "score.fts.static.male.mean"}
HOW_TO_RECORD = (
    "If the method or the HMD's data were meant to change, run `make record HMD=folder-or-zip`, and commit "
    "src/studies/recorded.csv. The checks of the lessons and of the documents then say what text to update."
)
RECORDED = {item: value for (_, item), value in recorded_numbers().items()}
REPLICATIONS = 10_000
SPLITS = 50


def allowance(item):
    """How far a fresh number may be from the recorded one.

    The random draws are the same on every processor, but OpenBLAS's kernels round differently. That
    matters only where a last digit can tip a decision, so each allowance is for the decisions involved.
    """
    size = abs(RECORDED[item])
    if re.match(r"(size|power)\.", item):
        # A series on the edge of rejection may cross it. Allow one Monte Carlo standard error, which
        # vanishes at a rate of 1, or else three series.
        return max(math.sqrt(size * (1 - size) / REPLICATIONS), 3 / REPLICATIONS)
    if re.match(r"table2\.M[23]\.", item):
        # One step accepted and not refused sends a chain another way. Its noise is only part of the
        # spread over splits, whose hidden cells stay the same, so two standard errors of that are ample.
        spread = RECORDED[item.replace(".mean", ".sd")]
        return 2 * spread / math.sqrt(SPLITS if item.endswith(".mean") else 2 * (SPLITS - 1))
    if re.match(r"(mafe|rmsfe|score)\.", item):
        # A near tie between ARIMA orders may go the other way. That changes one of a country's 30
        # forecasts and its simulated interval: by 15% of its error, say. Two sets of kernels gave
        # numbers up to 0.13% apart.
        return 0.15 / 30 * size
    if item.startswith("cpd."):
        # The same, in points of coverage: 12 of that forecast's 101 ages entering or leaving their
        # intervals. Two sets of kernels were up to 4 apart.
        return 100 * 12 / (30 * 101)
    if re.match(r"table1\.[1-9]|heligman_pollard\.", item):
        # An optimiser may stop a step sooner or later. Another local optimum is a departure.
        return 1e-3 * max(size, 1)
    # The rest are plain arithmetic, or counts. The file keeps six digits, and nine decimals.
    return 1e-5 * size + 1e-9


@pytest.fixture(scope="module")
def rows():
    with (Project().site / "scorecard.csv").open() as file:
        return list(csv.DictReader(file))


def test_every_published_number_is_computed_and_only_the_known_ones_differ(rows):
    assert len({row["item"] for row in rows if row["computed"]}) == len(rows) == PUBLISHED_NUMBERS
    assert {row["item"] for row in rows if row["verdict"] == "differs"} == KNOWN_MISSES


def test_no_fresh_number_departs_from_the_recorded_one(rows):
    fresh = {row["item"]: float(row["computed"] or "nan") for row in rows}
    assert fresh.keys() == RECORDED.keys(), HOW_TO_RECORD
    departures = [
        f"{item} is {value:.6g}, but {RECORDED[item]:.6g} ± {allowance(item):.2g} is recorded."
        for item, value in fresh.items()
        if not abs(value - RECORDED[item]) <= allowance(item)
    ]
    assert not departures, "\n".join([*departures, HOW_TO_RECORD])


def test_the_report_shows_the_recorded_numbers_and_this_runs_differences(rows):
    for row in rows:
        assert float(row["recorded"]) == RECORDED[row["item"]], "Build the report again."
        assert float(row["difference"]) == float(row["computed"]) - float(row["published"])
