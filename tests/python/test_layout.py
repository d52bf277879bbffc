"""The source is laid out as the manual says."""

import re
from pathlib import Path

import pytest
from equations import mapped, numbers, tagged
from imports import Crate, circles, page_imports
from program import ROOT

CORE = ROOT / "core/src"


@pytest.mark.parametrize("crate", ["core", "native", "native/python", "web"])
def test_no_crate_imports_in_a_circle(crate: str) -> None:
    assert circles(Crate(ROOT / crate / "src").imports()) == []


def test_the_page_imports_in_no_circle() -> None:
    imports = page_imports(ROOT / "www/src")
    assert imports and circles(imports) == []


def test_a_circle_is_found_through_a_re_export(tmp_path: Path) -> None:
    (tmp_path / "lib.rs").write_text("mod a;\nmod b;\npub use b::Second;\n")
    (tmp_path / "a.rs").write_text("use crate::{Second, b::{self}};\n")
    (tmp_path / "b.rs").write_text("fn f() { super::a::first() }\n")
    assert circles(Crate(tmp_path).imports()) == ["a → b", "b → a"]


def test_core_imports_in_the_order_of_the_manual() -> None:
    page = (ROOT / "docs/reference/architecture.md").read_text()
    table = page.split("## Inside core")[1].split("\n## ")[0]
    cells = re.findall(r"^\| (`[^|]+) \|", table, re.MULTILINE)
    order = [name for cell in cells for name in re.findall(r"`(\w+)`", cell)]
    assert sorted(order) == sorted(path.stem for path in CORE.iterdir() if path.stem != "lib")
    imports = {(source[0], target[0]) for source, target in Crate(CORE).imports() if source and target}
    assert {pair for pair in imports if order.index(pair[0]) < order.index(pair[1])} == set()


def test_the_map_of_equations_is_that_of_the_source() -> None:
    assert list(numbers("8, K2 to K4 and H1")) == ["8", "K2", "K3", "K4", "H1"]
    rows = mapped((ROOT / "docs/method/equations.md").read_text())
    assert rows and rows == tagged(CORE)
