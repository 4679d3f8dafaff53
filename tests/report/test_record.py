"""Writing the recorded numbers."""

import zipfile
from pathlib import Path

import pytest
from runner import BuildError
from runner.record import PUBLISHED_NUMBERS, data_date, main, record, recorded_numbers, rounded

DATES = {"AUS": "26 Sep 2017", "SWE": "02 Jun 2022", "USA": "30-Nov-2021"}


@pytest.fixture
def hmd(tmp_path):
    folder = tmp_path / "hmd" / "deaths"
    folder.mkdir(parents=True)
    for code, date in DATES.items():
        title = f"{code}, Deaths (period 1x1), \tLast modified: {date};  Methods Protocol: v6 (2017)"
        (folder / f"{code}.Deaths_1x1.txt").write_text(f"{title}\n\n  Year  Age\n")
    (folder / "notes.txt").write_bytes(b"\xff\xfe\nLast modified: 01 Jan 2030\n")
    return folder.parent


def scorecard(folder, values):
    path = folder / "scorecard.csv"
    rows = [f"shang,item{number:03},1,{value},shown\n" for number, value in enumerate(values)]
    path.write_text("".join(["paper,item,published,computed,verdict\n", *reversed(rows)]))
    return path


def test_the_date_is_the_latest_in_a_folder_or_a_zip(hmd, tmp_path):
    assert data_date(hmd) == "2 June 2022"
    with zipfile.ZipFile(tmp_path / "hmd.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for path in hmd.rglob("*"):
            archive.write(path, path.relative_to(hmd))
    assert data_date(tmp_path / "hmd.zip") == "2 June 2022"
    (hmd / "deaths" / "SWE.Deaths_1x1.txt").unlink()
    assert data_date(hmd) == "30 November 2021"


def test_files_without_a_true_date_are_refused(tmp_path):
    with pytest.raises(BuildError, match="Last modified"):
        data_date(tmp_path)
    (tmp_path / "SWE.txt").write_text("Last modified: 31 Feb 2022")
    with pytest.raises(BuildError, match="can't be read"):
        data_date(tmp_path)


def test_rounding_hides_the_last_digits_of_the_arithmetic():
    assert rounded(-52397.590069985556) == "-52397.6"
    assert rounded(2.4713731e-06) == rounded(2.4713767e-06) == "2.471e-06"
    assert rounded(-1e-14) == rounded(1e-14) == "0"


def test_the_file_has_the_date_and_the_numbers_in_order(hmd, tmp_path):
    target = tmp_path / "recorded.csv"
    record(scorecard(tmp_path, [number / 3 for number in range(PUBLISHED_NUMBERS)]), hmd, target)
    start = "# HMD files last modified: 2 June 2022\npaper,item,value\nshang,item000,0\n"
    assert target.read_text().startswith(start)
    numbers = recorded_numbers(target)
    assert len(numbers) == PUBLISHED_NUMBERS and numbers["shang", "item001"] == 0.333333


@pytest.mark.parametrize(
    ("last", "complaint"),
    [
        ([""], "lacks 1 of"),
        (["NaN"], "lacks 1 of"),
        (["inf"], "lacks 1 of"),
        (["x"], "read"),
        ([], "514 rows"),
    ],
)
def test_a_scorecard_with_a_number_missing_leaves_the_old_file(hmd, tmp_path, last, complaint):
    target = tmp_path / "recorded.csv"
    target.write_text("old")
    with pytest.raises(BuildError, match=complaint):
        record(scorecard(tmp_path, [1.0] * (PUBLISHED_NUMBERS - 1) + last), hmd, target)
    assert target.read_text() == "old"


def test_a_failed_write_leaves_the_old_file_and_no_other(hmd, tmp_path, monkeypatch):
    source, target = scorecard(tmp_path, [1.0] * PUBLISHED_NUMBERS), tmp_path / "recorded.csv"
    target.write_text("old")

    def fill_the_disk(path, text, **_):
        path.write_bytes(text[:100].encode())
        raise OSError("no space left")

    monkeypatch.setattr(Path, "write_text", fill_the_disk)
    with pytest.raises(BuildError, match="no space left"):
        record(source, hmd, target)
    assert [path.read_text() for path in tmp_path.glob("recorded.*")] == ["old"]


def test_recording_needs_the_hmd_and_a_report(hmd, tmp_path, monkeypatch):
    with pytest.raises(BuildError, match="make record"):
        record(tmp_path / "absent.csv", hmd, tmp_path / "recorded.csv")
    monkeypatch.delenv("GRAUNT_HMD", raising=False)
    with pytest.raises(SystemExit, match="only a run on the HMD"):
        main()
