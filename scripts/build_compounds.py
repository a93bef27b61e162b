"""Build the table of compounds that sonomix ships.

    python scripts/build_compounds.py LIQUIDS.csv MIXTURES.csv

Both files list compounds of the NIST TRC ThermoML Archive (doi:10.18434/mds2-2422) in the columns
``inchikey``, ``formula`` and ``names`` (separated by "|"): the first has the most studied first, and the
second also has ``smiles``. To add a compound or a name, edit compound_additions.tsv and run this again.
The build stops if one name would mean two compounds, or a structure or a CAS number is not confirmed.
"""

import argparse
import csv
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import combinations_with_replacement
from pathlib import Path

from chemicals.identifiers import ChemicalMetadataDB, check_CAS
from rdkit import Chem, rdBase

from sonomix._liquids import ions
from sonomix._liquids.formula import atoms, hill
from sonomix._liquids.molecule import Molecule
from sonomix._liquids.table import GREEK, TABLE, fold, misdrawn

ADDITIONS = Path(__file__).with_name("compound_additions.tsv")
STRUCTURES = Path(__file__).with_name("compound_structures.tsv")

#: The first block of an InChIKey: the connections, without configuration, isotopes or protonation.
SKELETON = slice(14)

HEADER = """\
# Made by scripts/build_compounds.py: edit scripts/compound_additions.tsv, not this file.
# Names and formulas: NIST TRC ThermoML Archive (doi:10.18434/mds2-2422), corrected and extended.
# Structures: the archive's InChIs, the `chemicals` library and scripts/compound_structures.tsv.
# CAS numbers: only those that the `chemicals` library has for the InChIKey, or for its first block.
# InChIKey\tCAS\tformula\tkind\tnames, the usual one first\tambiguous names that may mean it\tSMILES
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
# Two groups on a benzene ring have a letter as well as numbers.
SIMPLE = "fluoro|chloro|bromo|iodo|nitro"  # two of these cannot be read as one group, as chloromethyl can
GROUP = SIMPLE + "|amino|hydroxy|methoxy|ethoxy|methyl|ethyl"
PARENT = "toluene|phenol|aniline|anisole|benzoic acid|benzaldehyde|benzamide|benzonitrile|acetophenone"
for _letter, _place in (("o", 2), ("m", 3), ("p", 4)):
    VARIANTS += [
        (rf"^{_place}-((?:{GROUP})(?:{PARENT})|cresol|toluidine|anisidine)$", rf"{_letter}-\1"),
        (rf"^{_letter}-((?:{GROUP})(?:{PARENT})|cresol|toluidine|anisidine)$", rf"{_place}-\1"),
        (rf"^1,{_place}-(di(?:{GROUP})benzene|xylene)$", rf"{_letter}-\1"),
        (rf"^{_letter}-(di(?:{GROUP})benzene|xylene)$", rf"1,{_place}-\1"),
        (rf"^1-({SIMPLE})-{_place}-({SIMPLE})benzene$", rf"{_letter}-\1\2benzene"),
        (rf"^1-({GROUP})-{_place}-methylbenzene$", rf"{_letter}-\1toluene"),
        (rf"^1-methyl-{_place}-({GROUP})benzene$", rf"{_letter}-\1toluene"),
    ]
# Papers write 1-hexanol and propyl acetate, where the archive puts hexan-1-ol and propyl ethanoate first.
LESS_USUAL = re.compile(rf"^({STEM})an-\d-(ol|one)$|^\w+yl ethanoate$")

SALT = re.compile(
    r"((?<!deuter)ium|choline)\b.* .*(ate|ide)\b|(amine|azine) (acetate|citrate)"
    r"|hydrochloride|dodecyl sulfate|tromethamine|mycin sulfate"
)


@dataclass
class Entry:
    """A compound while the table is being built."""

    formula: str
    names: list[str] = field(default_factory=list)
    ambiguous: list[str] = field(default_factory=list)
    cas: str = ""
    smiles: str = ""
    is_named: bool = False  # by the additions, whose first name stays the usual one


def tidy(name: str) -> str:
    """Write one of the archive's names as a chemist would."""
    name = REMARK.sub("", " ".join(name.split())).replace(".+-.", "±").replace(".fwdarw.", "→")
    for letter, word in GREEK.items():
        name = name.replace(f".{word}.", letter)
    return name[0].lower() + name[1:] if re.match("[A-Z][a-z]{4}", name) else name


def read_source(path: Path) -> dict[str, Entry]:
    """Read the archive's compounds, by InChIKey."""
    entries = {}
    with path.open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            names = [tidy(name) for name in row["names"].split("|")]
            listed = row["inchikey"], row["formula"], row.get("smiles", "")
            key, formula, smiles = misdrawn().get(row["inchikey"], listed)
            entries[key] = Entry(hill(formula), names, smiles=smiles)
    return entries


def read_rows(path: Path) -> list[list[str]]:
    """Read a file of the project's own, without its comments."""
    lines = path.read_text(encoding="utf-8").splitlines()
    return [line.split("\t") for line in lines if not line.startswith("#")]


def apply_additions(entries: dict[str, Entry], path: Path) -> None:
    """Add the compounds, names and corrections of the additions file."""
    for key, formula, cas, listed in read_rows(path):
        if key not in entries and not formula:
            raise SystemExit(f"{path.name}: {key} ({listed}) is new, so it needs a formula.")
        entry = entries.get(key) or entries.setdefault(key, Entry(hill(formula)))
        names = listed.split("|")
        removed = {fold(name[1:]) for name in names if name[0] in "-?~"}
        entry.names = [
            name for name in names + entry.names if name[0] not in "-?~" and fold(name) not in removed
        ]
        entry.ambiguous += [name[1:] for name in names if name[0] in "?~"]
        entry.cas, entry.is_named = cas or entry.cas, True


def variants(name: str) -> Iterator[str]:
    """Yield the other systematic forms of a name."""
    for pattern, replacement in VARIANTS:
        if re.search(pattern, name):
            yield re.sub(pattern, replacement, name)


def all_names(names: list[str]) -> list[str]:
    """Add the variants, and keep one spelling of each name."""
    if LESS_USUAL.search(names[0]):
        names = [next(name for name in variants(names[0]) if not name.startswith("n-")), *names]
    for _ in range(3):  # 1-chloro-2-methylbenzene gives o-chlorotoluene, which gives ortho-chlorotoluene
        names = list(dict.fromkeys(names + [variant for name in names for variant in variants(name)]))
    spellings: dict[str, str] = {}
    for name in names:
        spellings.setdefault(fold(name), name)
    return list(spellings.values())


def structure(key: str, entry: Entry, database: ChemicalMetadataDB) -> str:
    """Return the canonical SMILES. The archive's come from the InChI; any other must give the key again."""
    if entry.smiles:
        return Molecule(Chem.MolFromSmiles(entry.smiles)).smiles
    record = database.search_InChI_key(key)
    drawn = [smiles for own, smiles, _ in read_rows(STRUCTURES) if own == key]
    for smiles in drawn or ([record.smiles] if record else []):
        molecule = Molecule(Chem.MolFromSmiles(smiles))
        if molecule.inchikey == key:
            return molecule.smiles
    raise SystemExit(f"{STRUCTURES.name} needs a SMILES that gives {key} ({entry.names[0]}).")


def name_ionic_liquids(entries: dict[str, Entry]) -> None:
    """Give each salt of known ions the name under which its short forms will look for it."""
    by_formula = defaultdict(list)
    for entry in entries.values():
        by_formula[entry.formula].append(entry)
    chains = list(combinations_with_replacement(ions.ALKYLS, 4))
    cations = dict.fromkeys([*ions.cations(), *(ions.onium(atom, each) for atom in "NP" for each in chains)])
    alike = defaultdict(list)
    for cation in cations:
        alike[hill(cation.formula)].append(cation)
    for formula, isomers in alike.items():
        for anion in ions.ANIONS:
            if rivals := by_formula.get(hill(formula + anion.formula)):
                for cation in isomers:
                    _name_salt(cation, anion, rivals)


def _is_drawn_as(entry: Entry, drawn: Molecule) -> bool:
    own = Molecule(Chem.MolFromSmiles(entry.smiles))
    return own.inchikey == drawn.inchikey or own.skeleton == drawn.skeleton


def _name_salt(cation: ions.Ion, anion: ions.Ion, rivals: list[Entry]) -> None:
    salt = ions.salt(cation, anion)
    drawn = Molecule(Chem.MolFromSmiles(salt.smiles))
    same = [each for each in rivals if _is_drawn_as(each, drawn)]
    if not same:
        return
    # Of several, the one that has the name already, or else the one that is as chiral as the anion.
    entry = max(
        same,
        key=lambda each: (
            fold(salt.name) in map(fold, each.names),
            ("@" in each.smiles) == ("@" in anion.smiles),
        ),
    )
    # The short forms are listed for the search. Choline's would be found in words such as "chi".
    short = [] if cation == ions.CHOLINE else [f"[{each}][{anion.short[0]}]" for each in cation.short]
    usual = entry.names[0] if entry.is_named else salt.name
    entry.names = [usual, salt.name, *short, *entry.names]


def cas_number(key: str, entry: Entry, database: ChemicalMetadataDB) -> str:
    """Find the CAS number by InChIKey only: `chemicals` guesses at names and formulas, and is often wrong.

    It often records no configuration, so a number of the additions need agree in the first block alone.
    """
    if entry.cas == "-":
        return ""
    if entry.cas:
        record = database.search_CAS(entry.cas)
        if not record or record.InChI_key[SKELETON] != key[SKELETON]:
            raise SystemExit(f"{entry.names[0]}: `chemicals` does not confirm the CAS number {entry.cas}.")
        return entry.cas
    record = database.search_InChI_key(key)
    agrees = record and atoms(record.formula) == atoms(entry.formula) and check_CAS(record.CASs)
    return record.CASs if agrees else ""


def is_electrolyte(entry: Entry) -> bool:
    """Tell whether a compound is a salt or a strong acid. A lactam's salt shows in its name alone."""
    by_structure = Molecule(Chem.MolFromSmiles(entry.smiles)).is_electrolyte
    return by_structure or any(SALT.search(name) for name in entry.names)


def check_unique(entries: dict[str, Entry]) -> None:
    """Stop if a name or a CAS number would mean two compounds."""
    owners = defaultdict(list)
    for entry in entries.values():
        for name in filter(None, [entry.cas, *entry.names]):
            owners[fold(name)].append(entry.names[0])
    if clashes := [f"{name}: {' / '.join(found)}" for name, found in owners.items() if len(found) > 1]:
        raise SystemExit("These mean more than one compound:\n" + "\n".join(clashes))


def build(liquids: Path, mixtures: Path) -> str:
    """Return the text of the table."""
    studied, others = read_source(liquids), read_source(mixtures)
    entries = others | studied
    for key in studied.keys() & others.keys():
        entries[key].smiles = others[key].smiles
    apply_additions(entries, ADDITIONS)
    order = dict.fromkeys([*studied, *(row[0] for row in read_rows(ADDITIONS)), *others])
    entries = {key: entries[key] for key in order}
    database = ChemicalMetadataDB()
    database.finish_loading()
    for key, entry in entries.items():
        entry.smiles = structure(key, entry, database)
        entry.cas = cas_number(key, entry, database)
        entry.names = all_names(entry.names)
    name_ionic_liquids(entries)
    for entry in entries.values():
        entry.names = all_names(entry.names)
    check_unique(entries)
    lines = []
    for key, entry in entries.items():
        kind = "electrolyte" if is_electrolyte(entry) else "neutral"
        names = ["|".join(entry.names), "|".join(entry.ambiguous)]
        lines.append("\t".join([key, entry.cas, entry.formula, kind, *names, entry.smiles]) + "\n")
    return HEADER + "".join(lines)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("liquids", type=Path, metavar="LIQUIDS.csv")
    parser.add_argument("mixtures", type=Path, metavar="MIXTURES.csv")
    arguments = parser.parse_args()
    with rdBase.BlockLogs():
        table = build(arguments.liquids, arguments.mixtures)
    TABLE.write_text(table, encoding="utf-8", newline="\n")
