"""Reads the points of the report's figures from their SVG, and holds the measured ones against the input."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from lxml import etree

from documents import notation
from documents.measured import described
from documents.notation import MEASURED, NAME, NUMBER, UNITS, Names
from documents.pages import Passage
from documents.readings import Measurements, Number, State
from documents.tables import shares
from documents.verdict import Kind, Log

#: In points: the rounding of a marker's place and of the ticks'.
_BLUR = 0.03

#: A legend names a whole series, whose readings may lie this far from it: in K, as a part of p, and in x.
_ISOTHERM, _ISOBAR, _ISOPLETH = 0.5, 0.03, 0.002

_OF_MEASUREMENTS = re.compile("(Density|Sound speed|Viscosity|Refractive index|Surface tension) ")


@dataclass(frozen=True)
class _Axis:
    label: str
    ticks: list[tuple[float, float]]

    def at(self, place: float) -> Number:
        (start, low), (end, high) = self.ticks[0], self.ticks[-1]
        slope = (high - low) / (end - start)
        return Number(low + (place - start) * slope, _BLUR * abs(slope))


def check_figure(figure: Passage, notes: str, given: Measurements, names: Names, log: Log) -> None:
    """``notes`` are those of the study's tables, which say whose molality m is."""
    root, caption = etree.fromstring(figure.svg), names.replaced(figure.text)
    place = f'figure "{figure.text.partition(". ")[0]}"'
    axes = _axes(root)
    symbol, unit, _ = notation.heading(axes[1].label) if axes else ("", "", "")
    if not axes or symbol not in MEASURED:
        if _OF_MEASUREMENTS.match(caption):
            is_map = b"matplotlib" in figure.svg.lower() or re.search(
                "contour|triang", caption, re.IGNORECASE
            )
            if is_map:
                log.count("figures whose points cannot be read")
            else:
                log.fault(Kind.NOT_UNDERSTOOD, place, "its axes cannot be read")
        return
    words = " ".join(_text(each) for each in root.iter("{*}text"))
    systems = notation.systems(caption.partition(". ")[0])
    if re.search(r"\b(estimate|model|approximate|calculated|derived|literature):", words):
        log.count("figures that say they show no measurements")
        return
    if "the systems named" in caption:
        systems = list({tuple(each.system) for each in given.readings})
    if (
        symbol == "η"
        and systems
        and not any(given.of("η", each) for each in systems)
        and given.of("ν", systems[0])
    ):
        return  # it follows from the kinematic viscosity, as any derived quantity does from its sources
    across = names.replaced(axes[0].label)
    if not systems or not re.match(r"[Tpxwφmcγ][\d (]", across + " "):
        log.fault(Kind.NOT_UNDERSTOOD, place, f'it has no known system, or the axis "{axes[0].label}"')
        return
    for legend, x, y in _points(root):
        label, value = names.replaced(legend), axes[1].at(y).times(MEASURED[symbol][unit])
        named = set(notation.compounds(label))
        is_numbered = "(1)" in caption or len(systems) == 1
        states = [
            _state(each, across, axes[0].at(x), (label, caption), notes, is_numbered)
            for each in [own for own in systems if named <= set(own)] or systems
        ]
        if any(not s.differences(e) for s in states for e in given.near(symbol, s.system, value)):
            log.count("plotted points")
        elif re.search("values are calculated", caption):
            log.count("plotted points that the caption calls calculated")
        else:
            log.fault(Kind.PLOTTED, place, f"{symbol} = {axes[1].at(y).value:.6g} at {described(states[0])}")


def _state(
    system: tuple[int, ...], axis: str, at: Number, texts: tuple[str, str], notes: str, is_numbered: bool
) -> State:
    label, caption = texts[0], texts[1].partition(". ")[0]
    temperature, pressure = (notation.stated(label, each) or notation.stated(caption, each) for each in "Tp")
    temperature = temperature and Number(temperature.value, max(temperature.slack, _ISOTHERM))
    if ends := re.search(rf"({NUMBER})–({NUMBER}) K\b", label if re.search(r"\d K\b", label) else caption):
        low, high = map(notation.number, ends.groups())
        temperature = Number((low.value + high.value) / 2, (high.value - low.value) / 2 + high.slack)
    pressure = pressure and Number(pressure.value, max(pressure.slack, _ISOBAR * pressure.value, 25e3))
    numbers = {
        key: Number(float(text), max(notation.number(text).slack, _ISOPLETH))
        for key, text in re.findall(rf"\b(x\d) = ({NUMBER})", label)
    }
    symbol, unit, _ = notation.heading(axis)
    at = at.times(UNITS[symbol[0]].get(unit, 1.0))
    if symbol in ("T", "p"):
        temperature, pressure = (at, pressure) if symbol == "T" else (temperature, at)
    elif (named := re.search(NAME, symbol)) and notation.compound(named[0]) in system and symbol[0] == "x":
        numbers[f"x{system.index(notation.compound(named[0])) + 1}"] = at
    elif is_numbered:
        numbers[symbol.partition(" ")[0]] = at
    return State(system, temperature, pressure, shares(system, numbers, notes))


def _text(element: Any) -> str:
    return "".join(element.itertext())


def _axes(root: Any) -> tuple[_Axis, _Axis] | None:
    """An axis is a path of tick marks, followed by their numbers and its label."""
    found = []
    for pattern in (r"M([\d.]+) [\d.]+v-[\d.]+M", r"M[\d.]+ ([\d.]+)h[\d.]+M"):
        marks = next((e for e in root.iterfind("{*}path") if re.match(pattern, e.get("d", ""))), None)
        if marks is None:
            return None
        places = [float(each) for each in re.findall(pattern, marks.get("d"))]
        *numbers, label = [notation.plain(_text(each)) for each in marks.itersiblings()][: len(places) + 1]
        if len(places) < 2 or not all(re.fullmatch(NUMBER, each) for each in numbers):
            return None
        found.append(_Axis(label, list(zip(places, map(float, numbers), strict=False))))
    return found[0], found[1]


def _points(root: Any) -> Iterator[tuple[str, float, float]]:
    """Yield each marker's place, with the legend's words for such markers. A ring is no marker."""
    frame = next(each for each in root.iterfind("{*}rect") if each.get("fill") == "none")
    legend, drawn = {}, []
    for path in root.iterfind("{*}path"):
        found = re.findall(r"M(-?[\d.]+) (-?[\d.]+)(m[^M]*)", path.get("d"))
        if found and path.get("fill") != "none":
            look = path.get("fill"), path.get("stroke"), found[0][2]
            if float(found[0][1]) < float(frame.get("y")) - 1:
                legend[look] = _text(path.getnext())
            else:
                drawn += [(look, float(x), float(y)) for x, y, _ in found]
    for look, x, y in drawn:
        if not re.search("interpolated|literature|calculated", legend.get(look, "")):
            yield legend.get(look, ""), x, y
