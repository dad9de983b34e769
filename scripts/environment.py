"""The project's own virtual environment, `.venv`, made with nothing but Python and pip."""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def _works(*line: object) -> bool:
    return subprocess.run([str(word) for word in line], capture_output=True).returncode == 0


def _pip() -> list[str]:
    """A pip that installs into `.venv`, which a system that guards its own packages allows."""
    own = [str(PYTHON), "-m", "pip"]
    if _works(*own, "--version") or _works(PYTHON, "-m", "ensurepip"):
        return own
    # Debian and Ubuntu leave ensurepip out unless python3-venv is installed.
    return [sys.executable, "-m", "pip", "--python", str(PYTHON)]


def prepare(extra: str = "") -> None:
    """Install the project with one of its extras, unless that is done already."""
    if sys.version_info < (3, 11):  # noqa: UP036
        fail(f"boundsynth needs Python 3.11 or newer, and this is {sys.version.split()[0]}")
    stamp = VENV / f"installed-{extra}"
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Installing into {VENV} ...", file=sys.stderr, flush=True)
    if not PYTHON.exists():
        venv.create(VENV, symlinks=os.name != "nt", clear=True)
    target = f".[{extra}]" if extra else "."
    line = [*_pip(), "install", "--quiet", "--disable-pip-version-check", "--editable", target]
    if subprocess.run(line, cwd=ROOT, stdin=subprocess.DEVNULL, stdout=sys.stderr).returncode:
        fail("pip could not install boundsynth; its messages are above")
    # An editable install leaves this to the first run, which may not be allowed to keep the result.
    _works(PYTHON, "-m", "compileall", ROOT / "src")
    stamp.write_text(wanted)


def fail(message: str) -> None:
    """Exit with 2, since 1 would read as a verdict."""
    print(message, file=sys.stderr)
    sys.exit(2)


def run_module(*arguments: str) -> None:
    """Become `python -m ...` in the environment, so that signals and exit codes pass through."""
    line = [str(PYTHON), "-m", *arguments]
    if os.name == "nt":
        sys.exit(subprocess.call(line))
    os.execv(PYTHON, line)
