"""Runs cases with whichever sonomix this Python has, through its public command and functions alone.

    python probe.py < CASES

CASES is a JSON list of [folder, kind, text]. A folder gets what its case wrote and printed, and the status.
"""

import contextlib
import doctest
import io
import json
import runpy
import shlex
import sys
import traceback
from pathlib import Path


def command(text: str, folder: Path) -> int:
    sys.argv = ["sonomix", *(word.replace("{out}", str(folder / "out")) for word in shlex.split(text))]
    try:
        runpy.run_module("sonomix", run_name="__main__")
    except SystemExit as stop:
        return int(stop.code or 0)
    return 0


def examples(text: str, _: Path) -> int:
    return doctest.testfile(text, module_relative=False, encoding="utf-8", verbose=False).failed


def main() -> None:
    for name, kind, text in json.load(sys.stdin):
        folder, out, err = Path(name), io.StringIO(), io.StringIO()
        folder.mkdir(parents=True, exist_ok=True)
        with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
            try:
                status = {"command": command, "examples": examples}[kind](text, folder)
            except Exception:
                traceback.print_exc()
                status = -1
        for file, printed in (("stdout", out.getvalue()), ("stderr", err.getvalue()), ("status", status)):
            (folder / file).write_text(str(printed), encoding="utf-8")


if __name__ == "__main__":
    main()
