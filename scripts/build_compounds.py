"""Build the table of compounds that sonomix ships.

    python scripts/build_compounds.py COMPOUNDS.csv

COMPOUNDS.csv lists compounds of the NIST TRC ThermoML Archive (doi:10.18434/mds2-2422) in the columns
``inchikey``, ``formula`` and ``names`` (separated by "|"). To add a compound or a name, edit
compound_additions.tsv and run this again. The build stops if one name would mean two compounds.
"""

import argparse
import csv
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from chemicals.identifiers import ChemicalMetadataDB, check_CAS

from sonomix._liquids.compounds import GREEK, TABLE, fold
from sonomix._liquids.formula import atoms, hill

ADDITIONS = Path(__file__).with_name("compound_additions.tsv")

HEADER = """\
# Made by scripts/build_compounds.py: edit scripts/compound_additions.tsv, not this file.
# Names and formulas: NIST TRC ThermoML Archive (doi:10.18434/mds2-2422), corrected and extended.
# CAS numbers: the `chemicals` library, with the corrections in compound_additions.tsv.
# InChIKey\tCAS\tformula\tkind\tnames, the usual one first\tambiguous names that may mean it
"""

# Notes that the archive appends to a name: "[DMA]", "(NiCl2)", "(ILL DEFINED!)". Not "(1:1)" or "(II)".
REMARK = re.compile(
    r" (\[\w+\](\[[\w-]+\])?|\(([A-Z]\w*[A-Za-z0-9](?<!II)|9CI|ILL DEFINED!|anhydrous|mixture of anomers)\))$"
    r"|, isomer not specified$|[, ]+$"
)

# Each rule gives another correct name for whatever it matches.
STEM = "prop|but|pent|hex|hept|oct|non|dec|undec|dodec|tridec|tetradec|pentadec|hexadec|heptadec|octadec"
VARIANTS = [
    (rf"^(\d)-({STEM})an(ol|one|amine)$", r"\2an-\1-\3"),
    (rf"^({STEM})an-(\d)-(ol|one|amine)$", r"\2-\1an\3"),
    (rf"^(\d-(?:methyl|ethyl|amino|chloro|methoxy))-(\d)-({STEM})anol$", r"\1\3an-\2-ol"),
    (rf"^(\d,\d)-({STEM})anediol$", r"\2ane-\1-diol"),
    (rf"^1-({STEM})anol$", r"n-\1anol"),
    (rf"^((?:{STEM})(?:ane|ylamine|ylbenzene|yl \w+ate)|eicosane)$", r"n-\1"),
    (r"^(\w+yl) acetate$", r"\1 ethanoate"),
    (r"^(\w+yl) ethanoate$", r"\1 acetate"),
    (r"^(\w+yl) formate$", r"\1 methanoate"),
    (r"^(\w+yl) propanoate$", r"\1 propionate"),
    (r"^(\w+yl) butanoate$", r"\1 butyrate"),
    (r"^1-methyl-3-(\w+yl)imidazolium ", r"1-\1-3-methylimidazolium "),
    (r"^1-(\w+yl)-3-methylimidazolium ", r"1-methyl-3-\1imidazolium "),
    (r"^1-(\w+yl)pyridinium ", r"N-\1pyridinium "),
    (r"^N-(\w+yl)pyridinium ", r"1-\1pyridinium "),
    (r" trifluoromethanesulfonate$", " triflate"),
    (r"^tert-", "t-"),
    (r"^o-", "ortho-"),
    (r"^m-", "meta-"),
    (r"^p-", "para-"),
]
# Papers write 1-hexanol and propyl acetate, where the archive puts hexan-1-ol and propyl ethanoate first.
LESS_USUAL = re.compile(rf"^({STEM})an-\d-(ol|one)$|^\w+yl ethanoate$")

# [pmim], [dmim] and [bmpy] are left out: each is in use for two cations.
CHAINS = {"methyl": 1, "ethyl": 2, "propyl": 3, "butyl": 4, "pentyl": 5, "hexyl": 6, "heptyl": 7, "octyl": 8}
CHAINS |= {"decyl": 10, "dodecyl": 12}
INITIALS = {1: "m", 2: "e", 4: "b", 6: "h", 8: "o"}
CATIONS = {
    "1-allyl-3-methylimidazolium": ["amim"],
    "1-butyl-2,3-dimethylimidazolium": ["bmmim", "bdmim", "C4mmim", "C4C1C1im"],
    "1-butyl-1-methylpyrrolidinium": ["bmpyrr", "C4mpyr", "C4mpyrr", "C4C1pyrr", "Pyr14"],
    "1-methyl-1-propylpyrrolidinium": ["C3mpyr", "C3mpyrr", "C3C1pyrr", "Pyr13"],
    "1-butyl-1-methylpiperidinium": ["bmpip", "C4mpip", "C4C1pip"],
    "1-ethylpyridinium": ["epy", "C2py"],
    "1-propylpyridinium": ["C3py"],
    "1-butylpyridinium": ["bpy", "C4py"],
    "1-hexylpyridinium": ["C6py"],
    "1-octylpyridinium": ["C8py"],
    "trihexyltetradecylphosphonium": ["P66614", "P6,6,6,14"],
    "tetrabutylphosphonium": ["P4444"],
    "tetrabutylammonium": ["N4444"],
    "choline": ["Ch", "Cho"],
}
for _alkyl, _n in CHAINS.items():
    _cation = "1,3-dimethylimidazolium" if _n == 1 else f"1-{_alkyl}-3-methylimidazolium"
    CATIONS[_cation] = ([f"{INITIALS[_n]}mim"] if _n in INITIALS else []) + [f"C{_n}mim", f"C{_n}C1im"]
ANIONS = {
    "tetrafluoroborate": ["BF4"],
    "hexafluorophosphate": ["PF6"],
    "bis(trifluoromethylsulfonyl)imide": ["NTf2", "Tf2N", "TFSI", "TFSA"],
    "trifluoromethanesulfonate": ["OTf", "TfO", "CF3SO3"],
    "tris(pentafluoroethyl)trifluorophosphate": ["FAP"],
    "chloride": ["Cl"],
    "bromide": ["Br"],
    "iodide": ["I"],
    "nitrate": ["NO3"],
    "acetate": ["OAc", "Ac", "CH3COO"],
    "dicyanamide": ["DCA", "N(CN)2"],
    "thiocyanate": ["SCN"],
    "hydrogen sulfate": ["HSO4"],
    "methyl sulfate": ["MeSO4", "CH3SO4", "C1SO4", "MeOSO3"],
    "ethyl sulfate": ["EtSO4", "C2H5SO4", "C2SO4", "EtOSO3", "ESO4"],
    "octyl sulfate": ["OcSO4", "C8SO4"],
    "methanesulfonate": ["MeSO3", "CH3SO3", "OMs"],
    "diethyl phosphate": ["DEP"],
    "salicylate": ["Sal"],
    "glycinate": ["Gly"],
    "L-alaninate": ["Ala"],
    "L-prolinate": ["Pro"],
}
IONIC_LIQUIDS = {
    fold(f"{cation} {anion}"): (f"{cation} {anion}", [f"[{c}][{a}]" for c in cations for a in anions])
    for cation, cations in CATIONS.items()
    for anion, anions in ANIONS.items()
}

NONMETALS = {"H", "D", "B", "C", "N", "O", "F", "Si", "P", "S", "Cl", "Br", "I"}
SALT = re.compile(
    r"((?<!deuter)ium|choline)\b.* .*(ate|ide)\b|(amine|azine) (acetate|citrate)"
    r"|hydrochloride|dodecyl sulfate|tromethamine|mycin sulfate"
)
STRONG_ACIDS = {"hydrogen chloride", "hydrogen bromide", "nitric acid", "sulfuric acid", "perchloric acid"}
STRONG_ACIDS |= {"methanesulfonic acid", "trifluoroacetic acid"}


@dataclass
class Entry:
    """A compound while the table is being built."""

    formula: str
    names: list[str] = field(default_factory=list)
    ambiguous: list[str] = field(default_factory=list)
    cas: str = ""


def tidy(name: str) -> str:
    """Write one of the archive's names as a chemist would."""
    name = REMARK.sub("", " ".join(name.split())).replace(".+-.", "±").replace(".fwdarw.", "→")
    for letter, word in GREEK.items():
        name = name.replace(f".{word}.", letter)
    return name[0].lower() + name[1:] if re.match("[A-Z][a-z]{4}", name) else name


def read_source(path: Path) -> dict[str, Entry]:
    """Read the archive's compounds, by InChIKey."""
    with path.open(encoding="utf-8", newline="") as file:
        return {
            row["inchikey"]: Entry(hill(row["formula"]), [tidy(name) for name in row["names"].split("|")])
            for row in csv.DictReader(file)
        }


def apply_additions(entries: dict[str, Entry], path: Path) -> None:
    """Add the compounds, names and corrections of the additions file."""
    for line in path.read_text(encoding="utf-8").splitlines():
        if line.startswith("#"):
            continue
        key, formula, cas, listed = line.split("\t")
        if key not in entries and not formula:
            raise SystemExit(f"{path.name}: {key} ({listed}) is new, so it needs a formula.")
        entry = entries.get(key) or entries.setdefault(key, Entry(hill(formula)))
        names = listed.split("|")
        removed = {fold(name[1:]) for name in names if name[0] in "-?"}
        entry.names = [
            name for name in names + entry.names if name[0] not in "-?" and fold(name) not in removed
        ]
        entry.ambiguous += [name[1:] for name in names if name[0] == "?"]
        entry.cas = cas


def variants(name: str) -> Iterator[str]:
    """Yield the other systematic forms of a name."""
    for pattern, replacement in VARIANTS:
        if re.search(pattern, name):
            yield re.sub(pattern, replacement, name)


def all_names(names: list[str]) -> list[str]:
    """Add variants and ionic liquids' abbreviations, and keep one spelling of each name."""
    if LESS_USUAL.search(names[0]):
        names = [next(name for name in variants(names[0]) if not name.startswith("n-")), *names]
    for _ in range(2):  # butan-1-ol gives 1-butanol, which gives n-butanol
        names = names + [variant for name in names for variant in variants(name)]
    for name in names:
        if fold(name) in IONIC_LIQUIDS:
            usual, abbreviations = IONIC_LIQUIDS[fold(name)]
            names = [usual, *abbreviations, *names]
            break
    spellings: dict[str, str] = {}
    for name in names:
        spellings.setdefault(fold(name), name)
    return list(spellings.values())


def cas_number(key: str, entry: Entry, database: ChemicalMetadataDB) -> str:
    """Find the CAS number by InChIKey only: `chemicals` guesses at names and formulas, and is often wrong."""
    if entry.cas == "-":
        return ""
    if entry.cas and not check_CAS(entry.cas):
        raise SystemExit(f"{entry.names[0]}: {entry.cas} is not a CAS number.")
    if entry.cas:
        return entry.cas
    record = database.search_InChI_key(key)
    agrees = record and atoms(record.formula) == atoms(entry.formula) and check_CAS(record.CASs)
    return record.CASs if agrees else ""


def is_electrolyte(entry: Entry) -> bool:
    """Tell whether a compound is a salt, an ionic liquid, or a strong acid or base."""
    has_metal = not NONMETALS.issuperset(atoms(entry.formula) or ())
    return has_metal or entry.names[0] in STRONG_ACIDS or any(SALT.search(name) for name in entry.names)


def check_unique(entries: dict[str, Entry]) -> None:
    """Stop if a name or a CAS number would mean two compounds."""
    owners = defaultdict(list)
    for entry in entries.values():
        for name in filter(None, [entry.cas, *entry.names]):
            owners[fold(name)].append(entry.names[0])
    if clashes := [f"{name}: {' / '.join(found)}" for name, found in owners.items() if len(found) > 1]:
        raise SystemExit("These mean more than one compound:\n" + "\n".join(clashes))


def build(source: Path, additions: Path = ADDITIONS) -> str:
    """Return the text of the table."""
    entries = read_source(source)
    apply_additions(entries, additions)
    database = ChemicalMetadataDB()
    database.finish_loading()
    for key, entry in entries.items():
        entry.names = all_names(entry.names)
        entry.cas = cas_number(key, entry, database)
    check_unique(entries)
    lines = []
    for key, entry in entries.items():
        kind = "electrolyte" if is_electrolyte(entry) else "neutral"
        cells = [key, entry.cas, entry.formula, kind, "|".join(entry.names), "|".join(entry.ambiguous)]
        lines.append("\t".join(cells).rstrip("\t") + "\n")
    return HEADER + "".join(lines)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("source", type=Path, metavar="COMPOUNDS.csv")
    TABLE.write_text(build(parser.parse_args().source), encoding="utf-8", newline="\n")
