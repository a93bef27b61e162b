"""What a program can rely on in the output of a run, and how two runs differ in it."""

import csv
import json
import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

from python_calamine import CalamineWorkbook

#: Values that differ by less than this share of their column's largest are the same.
TOLERANCE = 1e-6

#: An entry of these lists is known by some of its fields, and not by its place. The first kind names it in
#: the listing. The entries of any other list go by their order.
_KNOWN_BY = {
    "fits": (("model", "quantity"), ("components", "mole_fractions", "temperature", "pressure")),
    "scores": (("key",), ("temperature", "pressure")),
    "ranking": (("key",), ()),
    "columns": (("header",), ()),
    "files": ((), ("file",)),
    "literature": (("key",), ("component", "temperature")),
    "published": (("quantity",), ("doi", "temperature")),
    "published_limits": (("key",), ("solvent", "temperature")),
    "infinite_dilution": ((), ("solute", "solvent", "temperature", "pressure")),
    "solute_limits": ((), ("solvent_fractions", "temperature", "pressure")),
}

#: A header in a CSV file ends in the grades of its column, and the number of terms follows the data.
_GRADES = re.compile(r"(.*?)(?: \[(.*)\])?", re.DOTALL)
_TERM = re.compile(r"\b([AB]_k?)\d+")

#: These differ between any two releases or folders.
_PASSED_OVER = {"version", "source", "sha256"}

#: Each step is a name, and what tells it from others of that name.
Address = tuple[tuple[str, str], ...]


@dataclass(frozen=True)
class Difference:
    """``how`` is lost, changed or added. ``size`` is a change as a share of the largest value."""

    how: str
    what: str
    size: float = 0.0
    example: str = ""


def facts_of(run: Path) -> dict[Address, Any]:
    """Return each file, sheet, header and key of a run, with the values under the keys."""
    facts: dict[Address, Any] = {(("exit status", ""),): (run / "status").read_text(encoding="utf-8")}
    printed = (run / "stdout").read_text(encoding="utf-8")
    if printed.startswith("{"):
        facts.update(_in_json(json.loads(printed), (("printed", ""),)))
    for path in sorted(path for path in (run / "out").rglob("[!.]*") if path.is_file()):
        address: Address = ((path.relative_to(run / "out").as_posix(), ""),)
        facts[address] = None
        if path.suffix == ".json":
            facts.update(_in_json(json.loads(path.read_bytes()), address))
        elif path.suffix == ".csv":
            with path.open(encoding="utf-8-sig", newline="") as file:
                facts.update(_headers(next(csv.reader(file)), address))
        elif path.suffix == ".xlsx":
            facts.update(_in_workbook(path, address))
    return facts


def _in_json(data: Any, address: Address) -> Iterator[tuple[Address, Any]]:
    if address[-1][0] == "unavailable":  # it loses a key where a quantity is gained
        yield address, None
    elif isinstance(data, dict):
        yield address, None
        for key in data.keys() - _PASSED_OVER:
            yield from _in_json(data[key], (*address, (key, "")))
    elif address[-1][0] == "findings":
        yield address, " ".join(sorted({each["code"] for each in data}))
    elif isinstance(data, list) and all(isinstance(entry, dict) for entry in data):
        yield address, None
        names, places = _KNOWN_BY.get(address[-1][0], ((), ()))
        seen: Counter[tuple[str, str]] = Counter()
        for entry in data:
            name = " ".join(str(entry.get(key, "")) for key in names).strip()
            place = str([_rounded(entry.get(key)) for key in places])
            seen[name, place] += 1
            yield from _in_json(entry, (*address, (f"[{name}]", f"{place} {seen[name, place]}")))
    else:
        yield address, data


def _rounded(value: Any) -> Any:
    if isinstance(value, list):
        return [_rounded(each) for each in value]
    return f"{value:.5g}" if isinstance(value, float | int) else value


def _in_workbook(path: Path, address: Address) -> Iterator[tuple[Address, Any]]:
    """Headers are a row of texts above a row with numbers."""
    book = CalamineWorkbook.from_path(path)
    for name in book.sheet_names:
        yield (*address, (name, "")), None
        rows = book.get_sheet_by_name(name).to_python()
        heads = [row for row, below in pairwise(rows) if _has_numbers(below) and not _has_numbers(row)]
        yield from _headers((cell for row in heads for cell in row if cell), (*address, (name, "")))


def _has_numbers(row: Iterable[Any]) -> bool:
    return not all(isinstance(cell, str) for cell in row)


def _headers(texts: Iterable[str], address: Address) -> Iterator[tuple[Address, Any]]:
    for found in map(_GRADES.fullmatch, texts):
        if found:
            yield (*address, (_TERM.sub(r"\1n", found[1]), "")), found[2] or "no mark"


def differences(old: dict[Address, Any], new: dict[Address, Any]) -> Iterator[Difference]:
    """Of something that is lost or added, the parts are not listed again."""
    for how, here, there in (("lost", old, new), ("added", new, old)):
        for address in here.keys() - there.keys():
            if len(address) == 1 or address[:-1] in there:
                yield Difference(how, _named(address))
    for address in old.keys() & new.keys():
        if old[address] != new[address] and (change := _change(old[address], new[address], _named(address))):
            yield change


def _named(address: Address) -> str:
    return " > ".join(name for name, _ in address if name != "[]")


def _flat(value: Any) -> list[Any]:
    return [part for each in value for part in _flat(each)] if isinstance(value, list) else [value]


def _change(old: Any, new: Any, what: str) -> Difference | None:
    if what.endswith("findings"):
        gone, come = (" ".join(sorted({*a.split()} - {*b.split()})) for a, b in ((old, new), (new, old)))
        return Difference("changed", what, len(gone), f"no longer {gone or '-'}, now {come or '-'}")
    before, after = _flat(old), _flat(new)
    if len(before) != len(after):
        return Difference("changed", what, math.inf, f"{len(before)} values, now {len(after)}")
    scale = max((abs(each) for each in before + after if isinstance(each, float | int)), default=0) or 1

    def size(pair: tuple[Any, Any]) -> float:
        if all(isinstance(each, float | int) for each in pair):
            return abs(pair[0] - pair[1]) / scale
        return 0.0 if pair[0] == pair[1] else math.inf

    worst = max(zip(before, after, strict=True), key=size)
    shown = (f"{each:.7g}" if isinstance(each, float) else str(each)[:60] for each in worst)
    return Difference("changed", what, size(worst), ", now ".join(shown)) if size(worst) > TOLERANCE else None
