"""The source is laid out as the manual says."""

import re
from graphlib import TopologicalSorter

from equations import mapped, numbers, tagged
from program import ROOT


def test_core_imports_in_the_order_of_the_manual() -> None:
    table = (ROOT / "docs/reference/architecture.md").read_text().split("## Inside core")[1].split("\n## ")[0]
    order = [
        name
        for cell in re.findall(r"^\| (`[^|]+) \|", table, re.MULTILINE)
        for name in re.findall(r"`(\w+)`", cell)
    ]
    core = ROOT / "core/src"
    assert sorted(order) == sorted(path.stem for path in core.iterdir() if path.stem != "lib")
    for file in set(core.rglob("*.rs")) - {core / "lib.rs", *core.rglob("tests.rs")}:
        later = order[order.index(file.relative_to(core).parts[0].removesuffix(".rs")) + 1 :]
        code = re.sub("//.*", "", file.read_text())
        assert set(re.findall(r"crate::(\w+)", code)) & set(later) == set(), file


def test_the_page_imports_in_no_circle() -> None:
    imports = {
        file.with_suffix(""): [
            (file.parent / name).resolve() for name in re.findall(r'from "(\.[^"]*)"', file.read_text())
        ]
        for file in (ROOT / "www/src").rglob("*.ts*")
    }
    assert list(TopologicalSorter(imports).static_order())


def test_the_map_of_equations_is_that_of_the_source() -> None:
    assert list(numbers("8, K2 to K4 and H1")) == ["8", "K2", "K3", "K4", "H1"]
    rows = mapped((ROOT / "docs/method/equations.md").read_text())
    assert rows and rows == tagged(ROOT / "core")
