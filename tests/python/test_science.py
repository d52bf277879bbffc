"""`make science` fails when a figure gets worse, and reuses a run only for the same program and problem."""

import math
import subprocess
import sys
from pathlib import Path

import pytest
from program import ROOT

sys.path.append(str(ROOT / "tests/science"))

import long_runs
import records
from records import Figure, Record, Table, against, budget, deviation, outcome, tracked


@pytest.mark.parametrize(
    ("recorded", "found", "fails"),
    [
        (deviation(-0.12, 0.07), deviation(-0.12, 0.07), False),
        (deviation(-0.12, 0.07), deviation(-0.124, 0.07), False),
        (deviation(-0.12, 0.07), deviation(0.01, 0.07), False),
        (deviation(-0.12, 0.07), deviation(-0.126, 0.07), True),
        (deviation(-0.12, 0.07), deviation(0.13, 0.07), True),
        (deviation(0.01, 0.07), deviation(0.02, 0.07), True),
        (deviation(0.01), deviation(math.nan), True),
        (against(179, 195), against(190, 195), False),
        (against(179, 195), against(177, 195), True),
        (against(453, 390), outcome("stalled", "exploded"), True),
        (tracked(1), tracked(1.01), False),
        (tracked(1), tracked(0.97), True),
        (tracked(1), tracked(math.inf), True),
        (budget(1e48), budget(1e46), False),
        (budget(1e48), budget(1.3e48), True),
        (outcome("stalled"), outcome("stalled"), False),
        (outcome("stalled"), outcome("exploded"), True),
    ],
)
def test_a_figure_fails_only_if_it_is_worse(
    recorded: Figure, found: Figure, fails: bool, tmp_path: Path
) -> None:
    Record({"shock": recorded}, []).write(tmp_path / "part.json")
    assert bool(Record({"shock": found}, []).regressions(Record.read(tmp_path / "part.json"))) == fails


def test_a_missing_or_unrecorded_figure_fails() -> None:
    full, empty = Record({"shock": tracked(1)}, []), Record({}, [])
    assert empty.regressions(full) == ["shock is missing"]
    assert full.regressions(empty) == ["shock has no record"]


def test_only_a_new_warning_fails() -> None:
    recorded = Record({}, ["s20: 5% lay above 320 MeV"])
    assert not Record({}, []).regressions(recorded)
    assert not Record({}, ["s20: 6% lay above 320 MeV"]).regressions(recorded)
    assert Record({}, ["s15: 5% lay above 320 MeV"]).regressions(recorded)
    assert Record({}, ["s20: The shock is at the edge"]).regressions(recorded)


def test_a_table_is_written_between_its_markers(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr(records, "PAGES", tmp_path)
    page = tmp_path / "page.md"
    page.write_text("before\n<!-- make science: n13 -->\nstale\n<!-- end -->\nafter\n<!-- end -->\n")
    Table("n13", ["Quantity", "Error"], {"Shock": [deviation(-0.12, 0.07)]}).publish()
    assert "| Shock | **-12.0% (miss)** |" in page.read_text() and "stale" not in page.read_text()
    assert page.read_text().startswith("before\n") and page.read_text().endswith("\nafter\n<!-- end -->\n")


# A stand-in for the program. It says that it has finished, and only then fails if it is told to.
STAND_IN = """#!/bin/sh
if [ "$1" = --version ]; then exec cat commit; fi
echo >> calls
for out; do :; done
mkdir -p "$out"
echo '{"status": "finished"}' > "$out/summary.json"
if [ -e interrupt ]; then exit 75; fi
"""


@pytest.fixture
def desk(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
    files = {"nurad": STAND_IN, "commit": "nurad (commit 1)", "star": "1", "problem.toml": "", "calls": ""}
    for name, text in files.items():
        Path(name).write_text(text)
    Path("nurad").chmod(0o755)
    monkeypatch.setattr(long_runs, "PROGRAM", str(tmp_path / "nurad"))
    monkeypatch.setattr(long_runs, "RUNS", tmp_path / "runs")


def new_runs(zones: int = 100) -> int:
    """Asks for a run and its continuation, and counts those that had to be made."""
    before = len(Path("calls").read_text())
    first = long_runs.run("first", Path("problem.toml"), {"initial.profile": Path("star"), "zones": zones})
    long_runs.run("second", first, {})
    return len(Path("calls").read_text()) - before


@pytest.mark.usefixtures("desk")
@pytest.mark.parametrize("changed", ["commit", "nurad", "problem.toml", "star"])
def test_runs_are_repeated_when_an_input_changes(changed: str) -> None:
    assert [new_runs(), new_runs()] == [2, 0]
    Path(changed).write_text(Path(changed).read_text() + "# changed")
    assert [new_runs(), new_runs()] == [2, 0]


@pytest.mark.usefixtures("desk")
def test_runs_are_repeated_when_an_override_changes() -> None:
    assert [new_runs(100), new_runs(200)] == [2, 2]


@pytest.mark.usefixtures("desk")
def test_an_interrupted_run_is_not_taken_as_finished() -> None:
    Path("interrupt").touch()
    with pytest.raises(subprocess.CalledProcessError):
        new_runs()
    Path("interrupt").unlink()
    assert new_runs() == 2
