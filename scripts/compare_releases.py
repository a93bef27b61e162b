"""Hold the working copy against each release: list every key, file, header and value that differs.

    python scripts/compare_releases.py [RELEASE ...] [--thermoml FOLDER ...] [--sample N]
                                       [--case "analyze FILE -c A -c B" ...] [--only TEXT] [--added]

Each release is installed from git into build/releases, where its output is kept for the next time. Its
manual's examples and a sample of real files are run on it and on the working copy, which also reopens each
result that the release stored. The exit status is 1 if something is lost that releases/meant.tsv does not
give a reason for, or if a run that worked now fails.
"""

import argparse
import hashlib
import io
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import tarfile
import venv
from collections import defaultdict
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from releases import cases
from releases.cases import Case
from releases.facts import Difference, differences, facts_of

ROOT = Path(__file__).resolve().parents[1]
HOME = ROOT / "build" / "releases"
PARTS = ROOT / "scripts" / "releases"

RELEASES = {
    "0.1.0": "f7ee1018824a92ee1f491f5e3b2f4de1ccc04922",
    "0.2.0": "d40b25fae21c0c1be712444b8f952acf9c8bc80d",
}

#: What tells the sheets of one study from those of another.
OF_ONE_STUDY = re.compile(r"(?<=xlsx > )\d+ ")


def installed(version: str) -> tuple[Path, Path]:
    """Return a release's Python and its files, installing it the first time."""
    home = HOME / version
    tree, python = home / "tree", home / "env" / ("Scripts" if os.name == "nt" else "bin") / "python"
    if not (home / "installed").exists():
        archive = subprocess.check_output(["git", "archive", RELEASES[version]], cwd=ROOT)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(tree, filter="data")
        venv.create(home / "env", clear=True, with_pip=True)
        subprocess.run([python, "-m", "pip", "install", "--quiet", tree], check=True, stdout=sys.stderr)
        (home / "installed").touch()
    return python, tree


def run(python: Path, tree: Path, wanted: Sequence[Case], runs: Path, source: str = "") -> None:
    """Run the cases that have no output yet, in the release's files, a few to each process."""
    left = [[str(runs / c.folder), c.kind, c.text] for c in wanted if status(runs / c.folder) is None]

    def some(start: int) -> None:
        given, environment = json.dumps(left[start : start + 8]), {**os.environ, "PYTHONPATH": source}
        probe = [python, "-P", PARTS / "probe.py"]
        subprocess.run(probe, input=given.encode(), cwd=tree, env=environment, check=True)

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        list(pool.map(some, range(0, len(left), 8)))


def source_checksum() -> str:
    files = sorted(path for path in (ROOT / "src").rglob("*.*") if path.is_file() and path.suffix != ".pyc")
    return hashlib.sha256(b"".join(path.read_bytes() for path in files)).hexdigest()[:12]


def status(folder: Path) -> int | None:
    return int((folder / "status").read_text(encoding="utf-8")) if (folder / "status").exists() else None


def compared(version: str, further: Sequence[Case], only: str) -> dict[str, list[Difference]]:
    """Return how each case that works on a release differs on the working copy."""
    python, tree = installed(version)
    then, now = HOME / version / "runs", HOME / version / f"now-{source_checksum()}"
    wanted = [case for case in dict.fromkeys([*cases.of_the_manual(tree), *further]) if only in case.text]
    run(python, tree, wanted, then)
    pairs = {str(case): (case, case) for case in wanted if status(then / case.folder) == 0}
    for name, (case, _) in list(pairs.items()):
        stored = then / case.folder / "out" / "results.json"
        if stored.exists() and not case.text.startswith("compare"):
            again = Case("command", shlex.join(["analyze", str(stored), "-o", "{out}", "--formats", "json"]))
            pairs[f"reopened: {name}"] = (case, again)
    for outdated in set(now.parent.glob("now-*")) - {now}:
        shutil.rmtree(outdated)
    run(Path(sys.executable), tree, [new for _, new in pairs.values()], now, str(ROOT / "src"))
    found = {}
    for name, (old, new) in pairs.items():
        before, after = facts_of(then / old.folder), facts_of(now / new.folder)
        if status(now / new.folder):
            said = "".join((now / new.folder / each).read_text("utf-8") for each in ("stdout", "stderr"))
            found[name] = [Difference("lost", "the run itself", example=" ".join(said.split())[:300])]
        elif old is new:
            found[name] = list(differences(before, after))
        else:
            stored_facts = {key: value for key, value in before.items() if key[0][0] == "results.json"}
            found[name] = [each for each in differences(stored_facts, after) if each.how != "added"]
    return found


def reasons(version: str) -> list[tuple[re.Pattern[str], str]]:
    """Return the losses that were meant since a release, each a pattern of ``CASE: WHAT`` with its reason."""
    rows = [line.split("\t") for line in (PARTS / "meant.tsv").read_text(encoding="utf-8").splitlines()[1:]]
    return [(re.compile(pattern), why) for last, pattern, why in rows if _order(version) <= _order(last)]


def _order(version: str) -> list[int]:
    return [int(part) for part in version.split(".")]


def report(version: str, found: dict[str, list[Difference]], with_added: bool) -> bool:
    """Print each difference once, with the case where it is largest. Tell whether a loss has no reason."""
    meant = reasons(version)
    groups: dict[tuple[str, str], list[tuple[Difference, str]]] = defaultdict(list)
    for name, own in found.items():
        for each in own:
            why = next((why for pattern, why in meant if pattern.search(f"{name}: {each.what}")), "")
            is_meant = why and each.how == "lost"
            what = OF_ONE_STUDY.sub("", each.what)
            groups[("meant", why) if is_meant else (each.how, what)].append((each, name))
    same = sum(all(each.how == "added" for each in own) for own in found.values())
    print(f"Against {version}: {len(found)} runs, of which {same} lose and change nothing.")
    for how in ("lost", "meant", "changed", "added"):
        listed = sorted(what for kind, what in groups if kind == how)
        print(f"  {how}: {len(listed)}")
        for what in listed if with_added or how != "added" else ():
            worst, name = max(groups[how, what], key=lambda each: each[0].size)
            count = len({name for _, name in groups[how, what]})
            print(f"    {what}\t{worst.example}\t{name}" + (f", and {count - 1} more" if count > 1 else ""))
    return any(how == "lost" for how, _ in groups)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("releases", nargs="*", metavar="RELEASE", help=f"of {', '.join(RELEASES)}; else all")
    parser.add_argument("--thermoml", type=Path, action="append", default=[], metavar="FOLDER")
    parser.add_argument("--sample", type=int, default=35, metavar="N", help="files of each folder")
    parser.add_argument("--case", action="append", default=[], help="a further command, with whole paths")
    parser.add_argument("--only", default="", metavar="TEXT", help="only the cases that have this text")
    parser.add_argument("--added", action="store_true", help="list what is new, too")
    given = parser.parse_args()
    further = [*cases.of_files(given.thermoml, given.sample)]
    further += [cases.command(shlex.split(text)) for text in given.case]
    versions = given.releases or list(RELEASES)
    return max(report(each, compared(each, further, given.only), given.added) for each in versions)


if __name__ == "__main__":
    sys.exit(main())
