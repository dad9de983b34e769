"""Files as they travel with a run, so that it needs nothing from the file system that it left."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from ..._base.files import read_bytes, read_text

_REFERENCE = r"""(?im)^[^\S\n]*{}\b[^\S\n]*:?[^\S\n]*("[^"\n]*"|'[^'\n]*'|[^#\n]*[^#\s])"""


@dataclass(frozen=True)
class File:
    path: str
    """Relative, with "/" between its parts."""
    content: bytes
    executable: bool = False


def read_file(source: Path, path: str) -> File:
    return File(path, read_bytes(source), os.access(source, os.X_OK))


def specification_files(source: Path) -> tuple[File, ...]:
    """A specification, then the chain of .domain files below it, all in one directory.

    Each reference is rewritten, since it may be absolute or lead out of the directory.
    """
    files: list[File] = []
    name, keyword, seen = source.name, "domain", set()
    while True:
        seen.add(source.resolve())
        text = read_text(source)
        named = {m[1]: m[1].strip("\"'") for m in re.finditer(_REFERENCE.format(keyword), text)}
        paths = {w: source.parent / p for w, p in named.items() if re.search(r"[/\\.]", p)}
        written = next((w for w, path in paths.items() if os.path.isfile(path)), None)
        if written is None or paths[written].resolve() in seen:  # The reader reports a cycle.
            return (*files, File(f"spec/{name}", text.encode()))
        below = f"below{len(files) + 1}.domain"
        text = _redirected(text, keyword, written, below)
        files.append(File(f"spec/{name}", text.encode()))
        source, name, keyword = paths[written], below, "over"


def _redirected(text: str, keyword: str, old: str, new: str) -> str:
    return re.sub(
        _REFERENCE.format(keyword),
        lambda m: m[0].removesuffix(old) + new if m[1] == old else m[0],
        text,
    )


def unpack(files: Iterable[File], directory: Path) -> None:
    for file in files:
        target = directory / file.path
        target.parent.mkdir(parents=True, exist_ok=True)
        target.write_bytes(file.content)
        if file.executable:
            target.chmod(0o700)
