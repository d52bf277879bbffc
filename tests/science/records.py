"""Measured figures, their comparison with the record, and their tables in the manual."""

import json
import math
import re
from dataclasses import asdict, dataclass
from pathlib import Path

from long_runs import ROOT

PAGES = ROOT / "docs" / "validation"

# The margins by which a figure may be worse than its record. Of a distance from a reference, as a share of that
# reference; of a figure that has none, and of an error in the energy budget, as shares of the record.
DEVIATION, CHANGE, BUDGET = 0.005, 0.02, 0.25
# `CHANGE` for convection in 2-D, which is chaotic.
CHAOTIC = 0.35


@dataclass
class Figure:
    """A number or an outcome. `target` is the distance from `reference` beyond which it is shown as a miss."""

    value: float | str
    text: str
    reference: float | str | None = None
    target: float | None = None
    margin: float = 0

    def distance(self, other: float | str | None) -> float:
        if isinstance(self.value, str) or isinstance(other, str):
            return 0 if self.value == other else math.inf
        return abs(self.value - (other or 0))

    def is_finite(self) -> bool:
        return isinstance(self.value, str) or math.isfinite(self.value)

    def is_worse_than(self, record: "Figure") -> bool:
        """Farther from the reference; or, for an outcome or a number that has none, changed either way."""
        if isinstance(self.value, str) or isinstance(record.value, str) or record.reference is None:
            return not self.distance(record.value) <= record.margin
        return not self.distance(self.reference) <= record.distance(record.reference) + record.margin

    def __str__(self) -> str:
        misses = self.target is not None and not self.distance(self.reference) <= self.target
        return f"**{self.text} (miss)**" if misses else self.text


def rounded(value: float) -> str:
    """To three digits, without an exponent."""
    return f"{float(f'{value:.3g}'):g}"


def deviation(error: float, target: float | None = None, note: str = "") -> Figure:
    """A relative error."""
    return Figure(float(error), f"{error:+.1%}{note}", 0, target, DEVIATION)


def against(value: float, reference: float, target: float | None = None, share: float = DEVIATION) -> Figure:
    return Figure(float(value), rounded(value), float(reference), target, share * abs(reference))


def tracked(value: float, share: float = CHANGE) -> Figure:
    """A number that has no reference."""
    return Figure(float(value), rounded(value), margin=share * abs(value))


def budget(error: float, target: float = 1e50) -> Figure:
    """An error in the energy, erg. The usual target is a tenth of a supernova's."""
    return Figure(error, f"{error:.1e}".replace("e+", "e"), 0, target, BUDGET * error)


def outcome(found: str, expected: str | None = None) -> Figure:
    return Figure(found, found, expected, None if expected is None else 0)


Row = list[Figure | str]


@dataclass
class Table:
    """Each row is its label's. Every `Figure` in it is recorded; a plain string is a reference or a setting."""

    name: str
    heading: list[str]
    rows: dict[str, Row]
    # What the plot `name`.png shows, if there is one.
    plot: str = ""

    def figures(self) -> dict[str, Figure]:
        return {
            f"{self.name}: {label}: {column}": cell
            for label, row in self.rows.items()
            for column, cell in zip(self.heading[1:], row, strict=True)
            if isinstance(cell, Figure)
        }

    def __str__(self) -> str:
        rows = [[label, *map(str, row)] for label, row in self.rows.items()]
        lines = ["| " + " | ".join(row) + " |" for row in [self.heading, ["---"] * len(self.heading), *rows]]
        return "\n".join(lines) + (f"\n\n![{self.plot}]({self.name}.png)" if self.plot else "")

    def publish(self) -> None:
        """Replaces what stands between this table's markers in the manual."""
        block = re.compile(f"(<!-- make science: {self.name} -->\n).*?(<!-- end -->)", re.DOTALL)
        pages = [page for page in PAGES.glob("*.md") if block.search(page.read_text())]
        if not pages:
            raise SystemExit(f"No page in {PAGES} has <!-- make science: {self.name} --> and <!-- end -->.")
        for page in pages:
            page.write_text(block.sub(lambda old: f"{old[1]}\n{self}\n\n{old[2]}", page.read_text()))


@dataclass
class Record:
    """What a part measured, with each run's warnings."""

    figures: dict[str, Figure]
    warnings: list[str]
    program: str = ""
    cpu_seconds: float = 0

    @staticmethod
    def read(path: Path) -> "Record":
        stored = json.loads(path.read_text()) if path.exists() else {"figures": {}, "warnings": []}
        return Record(**stored | {"figures": {name: Figure(**it) for name, it in stored["figures"].items()}})

    def write(self, path: Path) -> None:
        """One figure to a line, so that a diff shows which have changed."""
        text = json.dumps(asdict(self), ensure_ascii=False, allow_nan=False, indent=1)
        path.write_text(re.sub(r"\n   |\n  (?=})", " ", text) + "\n")

    def not_finite(self) -> list[str]:
        return [f"{name} is {it.value}" for name, it in self.figures.items() if not it.is_finite()]

    def regressions(self, record: "Record") -> list[str]:
        found = self.not_finite() + [
            f"{name} is missing" for name in record.figures if name not in self.figures
        ]
        for name, figure in self.figures.items():
            if name not in record.figures:
                found.append(f"{name} has no record")
            elif figure.is_finite() and figure.is_worse_than(record.figures[name]):
                found.append(f"{name} is {figure.text}, and its record is {record.figures[name].text}")
        # A warning is the same one if only its numbers differ.
        number = re.compile(r"(?<= )[-+]?\d[\d.e+-]*")
        known = {number.sub("", warning) for warning in record.warnings}
        return found + [f"new warning from {it}" for it in self.warnings if number.sub("", it) not in known]
