"""The paper's equations that core implements, from the tags in the doc comments of its functions."""

import re
from collections.abc import Iterator
from pathlib import Path

NUMBER = r"[A-L]?\d+"
TAG = re.compile(rf"\b[Ee]qs?\. ({NUMBER}(?:(?:, | and | to ){NUMBER})*)")
FUNCTION = re.compile(r"((?:^ *///.*\n)+)(?:^ *#\[.*\n)*^ *(?:pub\S* |pub\(in \S+ )?fn (\w+)", re.MULTILINE)


def numbers(text: str) -> Iterator[str]:
    """The equations in a list such as `12, K1 to K6 and H4`."""
    for part in re.split(", | and ", text):
        first, _, last = part.partition(" to ")
        appendix = first.rstrip("0123456789")
        start, end = (int(number.removeprefix(appendix)) for number in (first, last or first))
        yield from (f"{appendix}{number}" for number in range(start, end + 1))


def tagged(source: Path) -> set[tuple[str, str, str]]:
    """Each equation, with the file and the function that name it."""
    found = set()
    for file in source.rglob("*.rs"):
        for comment, function in FUNCTION.findall(file.read_text()):
            for tag in TAG.findall(" ".join(comment.replace("///", "").split())):
                found |= {(number, file.relative_to(source).as_posix(), function) for number in numbers(tag)}
    return found


def mapped(page: str) -> set[tuple[str, str, str]]:
    """The same, from the rows of the manual's table."""
    row = re.compile(r"^\| ([^|]+) \|[^|]+\| \[`(\w+)`\]\(\.\./\.\./core/(\S+)\)", re.MULTILINE)
    return {
        (number, file, function) for text, function, file in row.findall(page) for number in numbers(text)
    }
