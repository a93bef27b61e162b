"""Reads the measurements of a ThermoML file or a plain table, and converts their compositions."""

import csv
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from lxml import etree

from documents.readings import BY_MOLAR_MASS, NOISE, Composition, Measurements, Number, Reading, Share

_ATOMS = """H 1.00794 D 2.014102 Li 6.941 Be 9.01218 B 10.811 C 12.0107 N 14.0067 O 15.9994 F 18.998403
Na 22.98977 Mg 24.305 Al 26.98154 Si 28.0855 P 30.97376 S 32.065 Cl 35.453 Ar 39.948 K 39.0983 Ca 40.078
Ti 47.867 V 50.9415 Cr 51.9961 Mn 54.93805 Fe 55.845 Co 58.9332 Ni 58.6934 Cu 63.546 Zn 65.38 Ga 69.723
As 74.9216 Se 78.96 Br 79.904 Rb 85.4678 Sr 87.62 Y 88.90585 Mo 95.96 Ag 107.8682 Cd 112.411 In 114.818
Sn 118.71 Sb 121.76 I 126.90447 Cs 132.90545 Ba 137.327 La 138.90547 Ce 140.116 Pr 140.90765 Nd 144.242
Sm 150.36 Eu 151.964 Gd 157.25 Tb 158.92535 Dy 162.5 Ho 164.93032 Er 167.259 Yb 173.054 W 183.84 Pb 207.2"""
_WEIGHTS = {atom: float(weight) / 1e3 for atom, weight in re.findall(r"(\w+) ([\d.]+)", _ATOMS)}

#: Each property's symbol, and the powers of its value and of the molar mass that make that quantity.
_PROPERTIES = {
    "Mass density, kg/m3": ("ρ", 1, 0),
    "Specific volume, m3/kg": ("ρ", -1, 0),
    "Amount density, mol/m3": ("ρ", 1, 1),
    "Molar volume, m3/mol": ("ρ", -1, 1),
    "Speed of sound, m/s": ("u", 1, 0),
    "Viscosity, Pa*s": ("η", 1, 0),
    "Kinematic viscosity, m2/s": ("ν", 1, 0),
    "Refractive index (Na D-line)": ("nD", 1, 0),
    "Surface tension liquid-gas, N/m": ("σ", 1, 0),
    "Molar heat capacity at constant pressure, J/K/mol": ("Cp", 1, 0),
    "Specific heat capacity at constant pressure, J/K/kg": ("Cp", 1, 1),
}

#: How the name of each scale begins, its letter, its factor to SI, and whether the whole includes the part.
_SCALES = (
    ("Mole fraction", "x", 1.0, True),
    ("Mass fraction", "w", 1.0, True),
    ("Volume fraction", "φ", 1.0, True),
    ("Molality", "m", 1.0, False),
    ("Amount concentration", "c", 1e3, True),
    ("Ratio of amount of", "m", 1.0, True),
    ("Ratio of mass of solute to volume", "γ", 1.0, True),
    ("Ratio of component mass to volume", "γ", 1.0, True),
    ("Amount ratio", "x", 1.0, False),
    ("Mass ratio", "w", 1.0, False),
    ("Volume ratio", "φ", 1.0, False),
)
#: As a fraction. A solvent's density is that of its most dilute solution to within this.
_STOCK_DENSITY = 5e-3
_COVERAGE = {"68": 1.0, "90": 1.645, "95": 2.0, "99": 2.576}
_LIQUID = re.compile("Liquid( mixture.*)?$|Metastable liquid|Solution|Fluid")

#: The headers of a plain table, each with its symbol and its factor to SI.
_HEADERS = {
    "T/K": ("T", 1.0),
    "p/kPa": ("p", 1e3),
    "p/MPa": ("p", 1e6),
    "rho/(kg/m3)": ("ρ", 1.0),
    "rho/(g/cm3)": ("ρ", 1e3),
    "u/(m/s)": ("u", 1.0),
    "eta/(mPa s)": ("η", 1e-3),
    "nD": ("nD", 1.0),
    "Cp/(J/(mol K))": ("Cp", 1.0),
    "m/(mol/kg)": ("m", 1.0),
    **{f"x{number}": (f"x{number}", 1.0) for number in (1, 2, 3)},
}


def read_input(path: Path, corrected: Mapping[tuple[str, str], str] | None = None) -> Measurements:
    """``corrected`` has the formula that replaces one of the file's, by the compound's name and that one."""
    return read_thermoml(path, corrected) if path.suffix.lower() == ".xml" else _read_table(path)


def molar_mass(formula: str) -> float | None:
    atoms = re.findall(r"([A-Z][a-z]?)(\d*)", formula)
    if not atoms or "".join(map("".join, atoms)) != formula or any(a not in _WEIGHTS for a, _ in atoms):
        return None
    return sum(_WEIGHTS[atom] * int(count or 1) for atom, count in atoms)


def composition_of(
    system: Sequence[int], stated: Sequence[Share], masses: Mapping[int, float]
) -> Composition:
    """Each share is an equation that is linear in the mole fractions."""
    absent = {each.compound for each in stated if each.number.value == 0}
    for scale, among in {(e.scale, e.among) for e in stated if e.scale in "xwφ" and e.compound in e.among}:
        parts = {e.compound: e.number.value for e in stated if (e.scale, e.among) == (scale, among)}
        if sum(parts.values()) > 1 - 1e-9:
            absent |= among - parts.keys()
    present = [each for each in system if each not in absent]
    shares = [each for each in stated if each.compound in present and each.among - absent - {each.compound}]
    shares = shares[: len(present) - 1]
    is_known = len(shares) == len(present) - 1 and all(
        each.scale == "x" or (each.scale in "wm" and set(present) <= masses.keys()) for each in shares
    )
    fractions = None
    if is_known:
        equations = [[1.0] * len(present)]
        for share in shares:
            part = masses[share.compound] if share.scale == "w" else 1.0
            whole = [(1.0 if share.scale == "x" else masses[e]) * (e in share.among) for e in present]
            equations.append(
                [
                    part * (e == share.compound) - share.number.value * w
                    for e, w in zip(present, whole, strict=True)
                ]
            )
        solved = np.linalg.lstsq(np.array(equations), np.eye(len(present))[0], rcond=None)[0]
        fractions = dict(zip(present, solved.tolist(), strict=True))
    return Composition(frozenset(present), tuple(stated), fractions, masses)


def read_thermoml(path: Path, corrected: Mapping[tuple[str, str], str] | None = None) -> Measurements:
    root = etree.fromstring(path.read_bytes(), etree.XMLParser(resolve_entities=False, huge_tree=True))
    names: dict[int, list[str]] = {}
    numbers: dict[str, int] = {}
    masses, identities = {}, {}
    for number, compound in enumerate(root.iterfind("{*}Compound")):
        own = [" ".join(each.text.split()) for each in compound.iter("{*}sCommonName", "{*}sIUPACName")]
        formula = compound.findtext("{*}sFormulaMolec", "")
        formula = next(filter(None, ((corrected or {}).get((name, formula)) for name in own)), formula)
        numbers[_identity(compound)], names[number] = number, own or [formula]
        identities[number] = compound.findtext("{*}sStandardInChIKey", ""), formula
        if mass := molar_mass(formula):
            masses[number] = mass
    blocks = list(root.iterfind("{*}PureOrMixtureData"))
    readings = [each for at, block in enumerate(blocks, 1) for each in _block(block, at, numbers, masses)]
    # sonomix takes the systems that have a density or a sound speed, and their pure liquids.
    taken = {each.system for each in readings if each.symbol in ("ρ", "u")}
    taken |= {frozenset([compound]) for system in taken for compound in system}
    for each in readings:
        each.is_needed &= each.system in taken
    _add_molalities_in_stock_solvents(readings)
    found = Measurements(names, readings)
    found.identities = identities
    return found


def _add_molalities_in_stock_solvents(readings: Sequence[Reading]) -> None:
    """Beside a cosolute's molarity, give a molality in the main solvent per kilogram of both as well.

    That takes the density of the mixed solvent: that of the most dilute solution, nearest to 298.15 K.
    """
    stocks: dict[Share, list[tuple[Reading, Share]]] = defaultdict(list)
    for each in readings:
        by_scale = {share.scale: share for share in each.composition.stated}
        if len(each.composition.stated) == 2 and by_scale.keys() == {"m", "c"}:
            stocks[by_scale["c"]].append((each, by_scale["m"]))
    for cosolute, own in stocks.items():
        densities = [
            (m.number.value, abs(e.temperature - 298.15), e.value)
            for e, m in own
            if e.symbol == "ρ" and e.value
        ]
        mass = own[0][0].composition.masses.get(cosolute.compound)
        if not densities or not mass:
            continue
        part = cosolute.number.value * mass / min(densities)[2]
        for each, m in (pair for pair in own if cosolute.compound not in pair[1].among):
            number = Number(m.number.value * (1 - part), m.number.value * part * _STOCK_DENSITY)
            added = Share("m", m.compound, m.among | {cosolute.compound}, number)
            each.composition = replace(each.composition, stated=(*each.composition.stated, added))


def _identity(element: Any) -> str:
    found = next(element.iter("{*}nOrgNum", "{*}nCASRNum", "{*}nCompIndex"), None)
    return "" if found is None else found.text.strip()


def _block(block: Any, at: int, numbers: dict[str, int], masses: dict[int, float]) -> Iterator[Reading]:
    system = [numbers[_identity(each)] for each in block.iterfind("{*}Component")]
    properties = {each.findtext("{*}nPropNumber"): each for each in block.iterfind("{*}Property")}
    conditions = {each.findtext("{*}nVarNumber"): each for each in block.iterfind("{*}Variable")}
    constraints = [(each, each, "nConstraintValue") for each in block.iterfind("{*}Constraint")]
    kinds = {each: _kind(each, numbers) for each in (*conditions.values(), *(c for c, _, _ in constraints))}
    kinds |= {each: _kind(each, numbers) for each in properties.values()}
    compositions: dict[tuple[Share, ...], Composition] = {}
    for row, values in enumerate(block.iterfind("{*}NumValues"), 1):
        entries = [*constraints]
        for each in values.iterfind("{*}VariableValue"):
            entries.append((conditions[each.findtext("{*}nVarNumber")], each, "nVarValue"))
        for each in values.iterfind("{*}PropertyValue"):
            entries.append((properties[each.findtext("{*}nPropNumber")], each, "nPropValue"))
        given = [
            (*kinds[column], float(text), _uncertainty(column, entry), column)
            for column, entry, tag in entries
            if (text := entry.findtext("{*}" + tag))
        ]
        state = {name: (value, error) for name, _, _, value, error, _ in given}
        if "Temperature, K" not in state:
            continue
        temperature, pressure = state["Temperature, K"], state.get("Pressure, kPa", (None, None))
        for name, _, phase, value, error, column in given:
            if name not in _PROPERTIES or not _LIQUID.match(phase or "Liquid"):
                continue
            if column.find(".//{*}Prediction") is not None:
                continue
            amounts = [(e[0], e[1], e[3]) for e in given if e[1] is not None and e[2] in (phase, None)]
            solvent = {numbers[_identity(each)] for each in block.iterfind("*/{*}Solvent/{*}RegNum")}
            shares = _shares(system, amounts, solvent)
            if shares not in compositions:
                compositions[shares] = composition_of(system, shares, masses)
            reading = Reading(
                f"block {at}, point {row}",
                _PROPERTIES[name][0],
                value,
                temperature[0],
                pressure[0] and 1e3 * pressure[0],
                compositions[shares],
                frozenset(system),
                is_needed=column in properties.values(),
                block=at,
            )
            errors = {"T": temperature[1], "p": pressure[1] and 1e3 * pressure[1], reading.symbol: error}
            reading.uncertainties = {symbol: each for symbol, each in errors.items() if each}
            if column.findtext("{*}ePresentation", "Direct").startswith("Direct"):
                yield _converted(reading, *_PROPERTIES[name][1:])
            elif not column.findtext("{*}eRefStateType", "").startswith("Pure components"):  # not an excess
                reading.value = None
                yield reading


def _kind(column: Any, numbers: dict[str, int]) -> tuple[str, int | None, str | None]:
    """Return what a column is, the compound that it is of, and its phase."""
    kind = next(column.iter("{*}VariableType", "{*}ConstraintType"), None)
    name = column.findtext(".//{*}ePropName", "") if kind is None else kind[0].text
    compound = numbers.get(_identity(column[1] if kind is None else kind.getparent()))
    phase = next(column.iter("{*}ePropPhase", "{*}eVarPhase", "{*}eConstraintPhase"), None)
    return name, compound, None if phase is None else phase.text


def _uncertainty(column: Any, entry: Any) -> float | None:
    for tag in ("nCombExpandUncertValue", "nCombStdUncertValue", "nExpandUncertValue", "nStdUncertValue"):
        if (found := next(entry.iter("{*}" + tag), None)) is not None:
            level = next(column.iter("{*}nCombUncertLevOfConfid", "{*}nUncertLevOfConfid"), None)
            coverage = _COVERAGE.get("95" if level is None else level.text, 2.0) if "Expand" in tag else 1.0
            return float(found.text) / coverage
    return None


def _shares(
    system: Sequence[int], amounts: Sequence[tuple[str, int, float]], named: set[int]
) -> tuple[Share, ...]:
    """The solvent is what the block names so, or else all but the solutes."""
    solutes = {compound for name, compound, _ in amounts if not name.startswith("Solvent")}
    cosolvents = {compound for name, compound, _ in amounts if name.startswith("Solvent")}
    solvent = frozenset(cosolvents | (named - solutes or set(system) - solutes))
    found = []
    for name, compound, value in amounts:
        for start, scale, factor, is_included in _SCALES:
            if name.removeprefix("Solvent: ").startswith(start):
                whole = solvent if name.startswith("Solvent") or not is_included else frozenset(system)
                among = whole if is_included else whole - {compound}
                found.append(Share(scale, compound, among, Number(factor * value, 0.0)))
    return tuple(found)


def _converted(reading: Reading, power: int, of_mass: int) -> Reading:
    own, given = reading.composition, reading.value
    if (power, of_mass) == (1, 0) or not given:
        return reading
    if of_mass and (own.fractions is None or not own.present <= own.masses.keys()):
        reading.value = None
        reading.uncertainties.pop(reading.symbol, None)
        return reading
    mass = sum(x * own.masses[each] for each, x in (own.fractions or {}).items()) if of_mass else 1.0
    reading.value, reading.tolerance = given**power * mass, BY_MOLAR_MASS if of_mass else NOISE
    if reading.symbol in reading.uncertainties:
        reading.uncertainties[reading.symbol] *= reading.value / given
    return reading


def _read_table(path: Path) -> Measurements:
    """Read a line ``# components: A + B``, a row of `_HEADERS` and their u(…), and a row for each point."""
    lines = list(enumerate(_cells(path), 1))
    remarks = [row[0] for _, row in lines if row and row[0].startswith("# components:")]
    (_, headers), *rows = (line for line in lines if any(line[1]) and not line[1][0].startswith("#"))
    bare = [re.sub(r"^u\((\w+)\)", r"\1", each) for each in headers]
    if not remarks or not set(bare) <= _HEADERS.keys():
        raise ValueError(f'a table needs a line "# components: A + B", and headers among {list(_HEADERS)}')
    names = {at: [name.strip()] for at, name in enumerate(remarks[0].partition(":")[2].split(" + "))}
    system, readings = frozenset(names), []
    for number, row in rows:
        values: dict[str, float] = {}
        errors: dict[str, float] = {}
        for header, known, cell in zip(headers, bare, row, strict=False):
            if cell:
                (values if header == known else errors)[_HEADERS[known][0]] = float(cell) * _HEADERS[known][1]
        shares = [
            Share("x", at, system, Number(values[f"x{at + 1}"], 0)) for at in names if f"x{at + 1}" in values
        ]
        shares += [Share("m", 0, system - {0}, Number(values["m"], 0))] if "m" in values else []
        state = values["T"], values.get("p"), composition_of(list(names), shares, {})
        for symbol in (each for each in values if each not in "Tpm" and each[0] != "x"):
            own = {each: errors[each] for each in ("T", "p", symbol) if each in errors}
            readings.append(Reading(f"row {number}", symbol, values[symbol], *state, system, own))
    return Measurements(names, readings)


def _cells(path: Path) -> list[list[str]]:
    if path.suffix.lower() == ".xlsx":
        from python_calamine import CalamineWorkbook

        rows = CalamineWorkbook.from_path(str(path)).get_sheet_by_index(0).to_python()
        return [[str(cell) for cell in row] for row in rows]
    lines = path.read_text(encoding="utf-8").splitlines()
    return [[line] if line.startswith("#") else next(csv.reader([line])) for line in lines]
