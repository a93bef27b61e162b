"""Set sonomix up in a private environment beside this file, and run it or its checks.

    python run.py demo            any sonomix command, with its options
    python run.py test            the tests; further arguments go to pytest
    python run.py benchmark       speed and memory, each beside its baseline
    python run.py reference       the page of quantities and the list of public names
    python run.py lint            ruff, mypy and the direction of imports

It needs nothing but Python 3.11 or newer, and works on Windows, macOS and Linux.
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
HOME = ROOT / ".venv"
TOOLS = HOME / ("Scripts" if os.name == "nt" else "bin")
PYTHON = str(TOOLS / "python")

SCRIPTS = {"benchmark": "benchmark.py", "reference": "build_reference.py"}
LINTERS = (["ruff", "check", "."], ["ruff", "format", "--check", "."], ["mypy"], ["lint-imports"])


def install(extra: str) -> None:
    """Install the package with one of its extras, unless that was done for this pyproject.toml."""
    stamp = HOME / f"installed-{extra or 'base'}"
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    if stamp.exists() and stamp.read_text(encoding="ascii") == wanted:
        return
    print("Setting up .venv; this is needed once, and takes a minute or two.", file=sys.stderr)
    if not any(HOME.glob("installed-*")):
        venv.create(HOME, with_pip=True)
    target = f".[{extra}]" if extra else "."
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--editable", target]
    if subprocess.call(pip, cwd=ROOT, stdout=sys.stderr):
        sys.exit("The installation failed; the lines above say why. It needs a connection to the internet.")
    subprocess.call([PYTHON, "-m", "compileall", "-q", str(ROOT / "src")], stdout=sys.stderr)
    stamp.write_text(wanted, encoding="ascii")


def main(arguments: list[str]) -> int:
    command = arguments[0] if arguments else "--help"
    install({"test": "test", "benchmark": "test", "lint": "lint"}.get(command, ""))
    if command in SCRIPTS:
        return subprocess.call([PYTHON, str(ROOT / "scripts" / SCRIPTS[command]), *arguments[1:]])
    if command == "test":
        return subprocess.call([PYTHON, "-m", "pytest", "-q", "-n", "auto", *arguments[1:]], cwd=ROOT)
    if command == "lint":
        return max(subprocess.call([str(TOOLS / tool), *rest], cwd=ROOT) for tool, *rest in LINTERS)
    return subprocess.call([PYTHON, "-m", "sonomix", command, *arguments[1:]])


if __name__ == "__main__":
    if sys.version_info < (3, 11):  # noqa: UP036 - this file is what an older Python would be given
        sys.exit("sonomix needs Python 3.11 or newer.")
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
