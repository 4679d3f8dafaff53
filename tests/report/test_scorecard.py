"""The scorecard of a report built with HMD=..."""

import csv

from runner.project import Project

# The backtest lesson gives the cause of each.
KNOWN_MISSES = {"mafe.fts.static.total.mean", "rmsfe.fts.static.total.mean", "score.fts.static.male.mean"}


def test_every_published_number_is_computed_and_only_the_known_ones_differ():
    with (Project().site / "scorecard.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert len({(row["paper"], row["item"]) for row in rows if row["computed"]}) == len(rows) == 515
    assert {row["item"] for row in rows if row["verdict"] == "differs"} == KNOWN_MISSES
