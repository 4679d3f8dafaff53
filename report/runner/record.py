"""`make record HMD=...` ends here: the report's numbers become the library's recorded ones."""

import csv
import math
import re
import sys
import zipfile
from collections.abc import Iterator
from datetime import date
from pathlib import Path

from . import BuildError
from .project import ROOT, Project, files_in, say

RECORDED = ROOT / "src" / "studies" / "recorded.csv"
# src/studies/recorded.rs looks for these words.
BEFORE_DATE = "# HMD files last modified: "
PUBLISHED_NUMBERS = 515
# One more than the papers print. Two processors' arithmetic has more than that in common, except where
# it sends a search for an ARIMA model another way, which no rounding would hide.
DIGITS = 6
# What is zero but for rounding error is written as zero.
DECIMALS = 9
# strptime would take the names from the locale.
MONTHS = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)
SHORT_MONTHS = [month[:3] for month in MONTHS]
MODIFIED = re.compile(rf"Last modified: *(\d\d?)[ -]({'|'.join(SHORT_MONTHS)})[ -](\d{{4}})")
LONGEST_TITLE = 1000
REBUILD = "Run `make record HMD=folder-or-zip`, which builds the report on the HMD first."

Numbers = dict[tuple[str, str], float]


def titles(hmd: Path) -> Iterator[bytes]:
    """The first line of each file in a folder or zip."""
    for path in files_in([hmd]):
        if zipfile.is_zipfile(path):
            with zipfile.ZipFile(path) as archive:
                for name in archive.namelist():
                    with archive.open(name) as member:
                        yield member.readline(LONGEST_TITLE)
        else:
            with path.open("rb") as file:
                yield file.readline(LONGEST_TITLE)


def data_date(hmd: Path) -> str:
    """The HMD revises each country in its own time, so this is the latest date of any file."""
    found = (MODIFIED.search(title.decode("latin-1")) for title in titles(hmd))
    try:
        dates = [date(int(at[3]), SHORT_MONTHS.index(at[2]) + 1, int(at[1])) for at in found if at]
    except (OSError, ValueError, zipfile.BadZipFile) as error:
        raise BuildError(f"HMD={hmd}: the files' dates can't be read ({error}).") from error
    if not dates:
        raise BuildError(f'HMD={hmd}: no file starts with a "Last modified" line. Use the HMD\'s own files.')
    latest = max(dates)
    return f"{latest.day} {MONTHS[latest.month - 1]} {latest.year}"


def computed_numbers(scorecard: Path) -> Numbers:
    """By paper and item. Every published number must have one."""
    try:
        with scorecard.open(encoding="utf-8", newline="") as file:
            rows = list(csv.DictReader(file))
        numbers = {(row["paper"], row["item"]): float(row["computed"] or "nan") for row in rows}
    except (OSError, KeyError, ValueError) as error:
        raise BuildError(f"{scorecard} can't be read as a scorecard ({error}). {REBUILD}") from error
    missing = [item for (_, item), value in numbers.items() if not math.isfinite(value)]
    if missing:
        raise BuildError(f"{scorecard} lacks {len(missing)} of its numbers, such as {missing[0]}. {REBUILD}")
    if not len(rows) == len(numbers) == PUBLISHED_NUMBERS:
        raise BuildError(
            f"{scorecard} has {len(rows)} rows for {len(numbers)} items, but the papers print "
            f"{PUBLISHED_NUMBERS} numbers. Check that each paper's lessons display its scorecard once."
        )
    return numbers


def recorded_numbers(path: Path = RECORDED) -> Numbers:
    """By paper and item."""
    lines = [line for line in path.read_text(encoding="utf-8").splitlines() if not line.startswith("#")]
    return {(row["paper"], row["item"]): float(row["value"]) for row in csv.DictReader(lines)}


def rounded(value: float) -> str:
    # Adding zero turns -0.0 into 0.0.
    return f"{round(value, DECIMALS) + 0.0:.{DIGITS}g}"


def record(scorecard: Path, hmd: Path, target: Path = RECORDED) -> None:
    """The last file stays until the new one is whole."""
    numbers = computed_numbers(scorecard)
    rows = [f"{paper},{item},{rounded(value)}" for (paper, item), value in sorted(numbers.items())]
    lines = [BEFORE_DATE + data_date(hmd), "paper,item,value", *rows]
    part = target.with_suffix(".part")
    try:
        part.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8", newline="\n")
        part.replace(target)
    except OSError as error:
        part.unlink(missing_ok=True)
        raise BuildError(f"{target} can't be written ({error}).") from error


def main() -> None:
    try:
        project = Project.from_environment()
        if not project.hmd:
            raise BuildError(f"only a run on the HMD can be recorded. {REBUILD}")
        record(project.site / "scorecard.csv", project.hmd)
    except BuildError as error:
        sys.exit(f"graunt: {error}")
    say(f"recorded {PUBLISHED_NUMBERS} numbers in {RECORDED}; `make report` shows them")


if __name__ == "__main__":
    main()
