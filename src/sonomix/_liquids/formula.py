"""Chemical formulas: their atoms and their molar mass."""

import re
import unicodedata
from collections import Counter

from sonomix._errors import SonomixError

# In g/mol, from the `chemicals` library, with tin corrected. Elements with no standard weight are left
# out, which also keeps Ac (acetyl), Am (amyl) and Ts (tosyl) from being read as elements.
ATOMIC_WEIGHTS = {
    "H": 1.00794, "D": 2.0141018, "He": 4.002602, "Li": 6.941, "Be": 9.012182, "B": 10.811, "C": 12.0107,
    "N": 14.0067, "O": 15.9994, "F": 18.9984032, "Ne": 20.1797, "Na": 22.98977, "Mg": 24.305,
    "Al": 26.981538, "Si": 28.0855, "P": 30.973761, "S": 32.065, "Cl": 35.453, "Ar": 39.948, "K": 39.0983,
    "Ca": 40.078, "Sc": 44.95591, "Ti": 47.867, "V": 50.9415, "Cr": 51.9961, "Mn": 54.938049, "Fe": 55.845,
    "Co": 58.9332, "Ni": 58.6934, "Cu": 63.546, "Zn": 65.38, "Ga": 69.723, "Ge": 72.64, "As": 74.9216,
    "Se": 78.96, "Br": 79.904, "Kr": 83.798, "Rb": 85.4678, "Sr": 87.62, "Y": 88.90585, "Zr": 91.224,
    "Nb": 92.90638, "Mo": 95.96, "Ru": 101.07, "Rh": 102.9055, "Pd": 106.42, "Ag": 107.8682, "Cd": 112.411,
    "In": 114.818, "Sn": 118.71, "Sb": 121.76, "Te": 127.6, "I": 126.90447, "Xe": 131.293, "Cs": 132.90545,
    "Ba": 137.327, "La": 138.9055, "Ce": 140.116, "Pr": 140.90765, "Nd": 144.24, "Sm": 150.36,
    "Eu": 151.964, "Gd": 157.25, "Tb": 158.92534, "Dy": 162.5, "Ho": 164.93032, "Er": 167.259,
    "Tm": 168.93421, "Yb": 173.054, "Lu": 174.9668, "Hf": 178.49, "Ta": 180.9479, "W": 183.84,
    "Re": 186.207, "Os": 190.23, "Ir": 192.217, "Pt": 195.078, "Au": 196.96655, "Hg": 200.59,
    "Tl": 204.3833, "Pb": 207.2, "Bi": 208.9804, "Th": 232.0381, "U": 238.02891,
}  # fmt: skip

_TOKEN = re.compile(r"([A-Z][a-z]?|[)\]])([1-9][0-9]{0,5})?|[(\[]")
_CLOSING = {"(": ")", "[": "]"}
# A full stop joins only water of crystallisation: anywhere else it could be a decimal point.
_JOIN = re.compile(r"\s*[·•⋅∙*]\s*|(?<![·•⋅∙*][0-9])(?<![·•⋅∙*] [0-9])\.(?=(?:[1-9][0-9]?)?[HD]2O$)")
_MULTIPLE = re.compile(r"([1-9][0-9]{0,2}(?:\.[0-9]+)?|0\.[0-9]*[1-9])? ?(.*)", re.DOTALL)


def atoms(formula: str) -> dict[str, float] | None:
    """Count the atoms of each element, or return None if the text is not a formula.

    Examples
    --------
    >>> atoms("(CH3)2CO")
    {'C': 3.0, 'H': 6.0, 'O': 1.0}
    """
    total: dict[str, float] = {}
    for position, part in enumerate(_JOIN.split(unicodedata.normalize("NFKC", formula).strip())):
        multiple, rest = _MULTIPLE.findall(part)[0]
        counts = _count(rest)
        if not counts or (multiple and position == 0):
            return None
        for element, count in counts.items():
            total[element] = total.get(element, 0.0) + float(multiple or 1) * count
    return total


def _count(text: str) -> Counter[str] | None:
    groups: list[Counter[str]] = [Counter()]
    awaited: list[str] = []
    position = 0
    while token := _TOKEN.match(text, position):
        position = token.end()
        symbol, count = token[1], int(token[2] or 1)
        if symbol is None:
            groups.append(Counter())
            awaited.append(_CLOSING[token[0]])
        elif symbol in ATOMIC_WEIGHTS:
            groups[-1][symbol] += count
        elif awaited and awaited.pop() == symbol and (group := groups.pop()):
            groups[-1].update({element: n * count for element, n in group.items()})
        else:
            return None
    return groups[0] if position == len(text) and not awaited else None


def _required_atoms(formula: str) -> dict[str, float]:
    counts = atoms(formula)
    if counts is None:
        raise SonomixError(
            f'"{formula}" is not a chemical formula. Write element symbols and counts, '
            "such as C4H10O, (CH3)2SO, C6D6 or CuSO4·5H2O."
        )
    return counts


def molar_mass(formula: str) -> float:
    """Return a formula's molar mass, in kg/mol. It may have brackets, water of crystallisation and D.

    Examples
    --------
    >>> round(molar_mass("C4H9OH") * 1000, 4)
    74.1216
    """
    counts = sorted(_required_atoms(formula).items())
    return round(sum(ATOMIC_WEIGHTS[element] * count for element, count in counts) / 1000, 12)


def hill(formula: str) -> str:
    """Rewrite a formula in Hill's order: C, H and D first if there is carbon, the rest alphabetically.

    Examples
    --------
    >>> hill("C2H5OD")
    'C2H5DO'
    """
    counts = _required_atoms(formula)
    first = [element for element in "CHD" if element in counts] if "C" in counts else []
    order = first + sorted(counts.keys() - first)
    return "".join(element if counts[element] == 1 else f"{element}{counts[element]:g}" for element in order)
