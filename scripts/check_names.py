"""Hold every name of the built-in compounds against its structure, by a route that the table did not take.

    python scripts/check_names.py OPSIN.jar

OPSIN draws a structure from each systematic name. Debian has it as libopsin-java, in
/usr/share/java/opsin-cli.jar. A usual name that it cannot read is looked up in the `chemicals` library.

A name agrees if it gives the table's formula, chains and rings. The configuration, and the places of protons
and double bonds, are not compared. The exit status is 1 if a name differs, and names_reviewed.tsv does not
say why that is no fault.
"""

import argparse
import re
import subprocess
import sys
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from chemicals.identifiers import ChemicalMetadataDB
from rdkit import Chem, rdBase

from sonomix._liquids.formula import NONMETALS, hill
from sonomix._liquids.molecule import Molecule
from sonomix._liquids.table import all_compounds

REVIEWED = Path(__file__).with_name("names_reviewed.tsv")

#: OPSIN takes the hydrogen of the first for a real one, and a salt of the second for an ester.
_SPELT_OUT = {r"-1H-imidazolium": "imidazolium", r"(?m)^choline ": "(2-hydroxyethyl)trimethylammonium "}


def drawn_by_opsin(jar: Path, names: Sequence[str]) -> list[str]:
    """Return a SMILES for each name, or an empty text."""
    command = ["java", "-Dfile.encoding=UTF-8", "-jar", str(jar), "-osmi"]
    text = "\n".join(names)
    for usual, plain in _SPELT_OUT.items():
        text = re.sub(usual, plain, text)
    done = subprocess.run(command, input=text.encode(), capture_output=True, check=True)
    return done.stdout.decode().splitlines()


class Drawing(NamedTuple):
    """The chains and rings of a structure's distinct parts, and its formula where that is a whole salt's."""

    parts: frozenset[str]
    formula: str | None

    def agrees(self, other: "Drawing") -> bool:
        return self.parts == other.parts and (
            self.formula == other.formula or not (self.formula and other.formula)
        )


def drawing(smiles: str) -> Drawing | None:
    if not smiles or (mol := Chem.MolFromSmiles(smiles)) is None:
        return None
    is_whole = not Chem.GetFormalCharge(mol) and not re.search(r"\[(Li|Na|K)\]", smiles)
    bare = Chem.RWMol(mol)
    for bond in mol.GetBonds():
        ends = bond.GetBeginAtom(), bond.GetEndAtom()
        bare.RemoveBond(*(atom.GetIdx() for atom in ends))
        if all(atom.GetSymbol() in NONMETALS for atom in ends):
            bare.AddBond(*(atom.GetIdx() for atom in ends), Chem.BondType.SINGLE)
    for atom in mol.GetAtoms():
        bare.ReplaceAtom(atom.GetIdx(), Chem.Atom(atom.GetAtomicNum()))
        bare.GetAtomWithIdx(atom.GetIdx()).SetNoImplicit(True)
    formula = Molecule(mol).formula if is_whole else None
    return Drawing(
        frozenset(Chem.MolToSmiles(bare, isomericSmiles=False).split(".")), formula and hill(formula)
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("jar", type=Path, metavar="OPSIN.jar")
    pairs = [(each, name) for each in all_compounds() for name in (each.name, *each.synonyms)]
    by_opsin = drawn_by_opsin(parser.parse_args().jar, [name for _, name in pairs])
    database = ChemicalMetadataDB()
    database.finish_loading()
    lines = (line.split("\t") for line in REVIEWED.read_text(encoding="utf-8").splitlines() if line[0] != "#")
    reviewed = {name for _, names in lines for name in names.split("|")}
    counts: Counter[str] = Counter()
    confirmed, own = set(), {each: drawing(each.smiles or "") for each in all_compounds()}
    for (compound, name), smiles in zip(pairs, by_opsin, strict=True):
        route = "OPSIN"
        if not smiles and name == compound.name and (record := database.search_name(name)):
            route, smiles = "chemicals", record.smiles
        theirs = drawing(smiles)
        if theirs is None:
            counts["not read"] += 1
        elif theirs.agrees(own[compound]):
            counts[f"agree by {route}"] += 1
            confirmed.add(compound)
        elif name in reviewed:
            counts["differ, and were reviewed"] += 1
        else:
            counts["differ"] += 1
            print(compound.inchikey, compound.name, compound.smiles, name, f"{route}: {smiles}", sep="\t")
    print(f"{len(pairs)} names:", ", ".join(f"{count} {what}" for what, count in counts.items()))
    print(f"{len(confirmed)} of {len(own)} compounds have a name that agrees.")
    return int(counts["differ"] > 0)


if __name__ == "__main__":
    with rdBase.BlockLogs():
        sys.exit(main())
