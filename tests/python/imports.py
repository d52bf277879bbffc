"""Which source file imports which, in the crates and in the page."""

import re
from collections.abc import Iterator
from pathlib import Path

Module = tuple[str, ...]
Import = tuple[Module, Module]


def expand(tree: str) -> Iterator[Module]:
    """The paths in a `use` tree such as `a::{b, c::d}`."""
    group = re.search(r"([\w:]*)\{([^{}]*)\}", tree)
    if group is None:
        yield from (tuple(path.split("::")) for path in tree.split(",") if path)
    else:
        flat = ",".join(group[1] + item for item in group[2].split(",") if item)
        yield from expand(tree[: group.start()] + flat + tree[group.end() :])


class Crate:
    """A crate's modules without their tests. A name is traced through re-exports to the file that has it."""

    def __init__(self, folder: Path) -> None:
        self.paths: dict[Module, list[Module]] = {}
        self.exports: dict[Module, dict[str, Module]] = {}
        for file in sorted(folder.rglob("*.rs")):
            parts = file.relative_to(folder).with_suffix("").parts
            if "tests" not in parts:
                self.read(parts[:-1] if parts[-1] in ("mod", "lib", "main") else parts, file.read_text())

    def read(self, module: Module, text: str) -> None:
        text = re.sub(r"//.*| as \w+(?=[,;}])", "", text.split("#[cfg(test)]\nmod tests {")[0])
        statement = re.compile(r"^ *(pub\S* )?use ([^;]+);", re.MULTILINE)
        self.paths[module], self.exports[module] = [], {}
        for public, tree in statement.findall(text):
            for path in expand(re.sub(r"\s", "", tree)):
                self.exports[module][path[-1]] = path
                self.paths[module] += [] if public else [path]
        body = statement.sub("", text)
        self.paths[module] += [tuple(path.split("::")) for path in re.findall(r"\w+(?:::\w+)+", body)]
        # What a module re-exports, it may also use.
        self.paths[module] += [(name,) for name in self.exports[module].keys() & re.findall(r"\w+", body)]

    def resolve(self, module: Module, path: Module) -> Module:
        for place, name in enumerate(path):
            if name in ("crate", "super"):
                module = () if name == "crate" else module[:-1]
            elif (*module, name) in self.paths:
                module = (*module, name)
            elif self.exports[module].get(name, (name,))[0] != name:
                return self.resolve(module, self.exports[module][name] + path[place + 1 :])
            elif name != "self":
                break
        return module

    def imports(self) -> set[Import]:
        return {(module, self.resolve(module, path)) for module in self.paths for path in self.paths[module]}


def page_imports(folder: Path) -> set[Import]:
    def module(file: Path) -> Module:
        return file.relative_to(folder).with_suffix("").parts

    files = [(file, file.read_text()) for file in folder.rglob("*.ts*")]
    pairs = [(file, name) for file, text in files for name in re.findall(r'from "(\.[^"]*)"', text)]
    targets = [(file, (file.parent / name).resolve()) for file, name in pairs]
    return {(module(file), module(target)) for file, target in targets if target.is_relative_to(folder)}


def circles(imports: set[Import]) -> list[str]:
    """The imports that lie on a circle among the files and folders of one folder.

    A folder's `mod.rs` and its parts are one module, and may use each other.
    """
    lifted: dict[Import, Import] = {}
    for source, target in sorted(imports):
        parting = [depth for depth, (a, b) in enumerate(zip(source, target, strict=False), 1) if a != b]
        if parting:
            lifted.setdefault((source[: parting[0]], target[: parting[0]]), (source, target))

    def reaches(start: Module, goal: Module) -> bool:
        seen, edge = {start}, {start}
        while edge := {target for source, target in lifted if source in edge} - seen:
            seen |= edge
        return goal in seen

    return [" → ".join(map("/".join, example)) for (a, b), example in lifted.items() if reaches(b, a)]
