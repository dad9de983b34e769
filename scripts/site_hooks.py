"""MkDocs hooks that make one set of Markdown files serve both the repository and the site.

The pages link to files outside docs/, such as encodings/README.md and the examples. Each such file
or folder becomes a page under repository/, and the link is pointed at that page.
"""

import importlib
import posixpath
import re
from pathlib import Path

from mkdocs.exceptions import PluginError
from mkdocs.structure.files import File
from pygments.lexers import get_lexer_by_name

ROOT = Path(__file__).resolve().parent.parent
DOCS = ROOT / "docs"
LINK = re.compile(r"(?<=\]\()(?!\w+:)[^)#\s]+(?=[)#])")
FENCED = re.compile(r"(^```.*?^```$)", re.DOTALL | re.MULTILINE)
LANGUAGES = {".ura": "ura", ".py": "python", ".json": "json", ".toml": "toml"}

PUBLIC_MODULES = ("boundsynth", "boundsynth.domains", "boundsynth.encodings")
INHERITED = {
    "Specification": "domain inputs outputs registers model moore name warnings notes monitor",
    "Transducer": "k model states initial registers inputs outputs domain "
    "start run trace to_json save",
}
"""The public members of the classes that inherit from a private model, whose rest is private."""
PRIVATE = {"Result": "shortest|shorter|unread", "Automaton": "conflicts|first_move"}
"""The members of public classes that only boundsynth itself may rely on."""


def on_files(files, config):
    get_lexer_by_name("ura")  # Without the lexer, blocks would silently lose their colours.
    pending = sorted(DOCS.rglob("*.md"))
    seen = set(pending)
    while pending:
        source = pending.pop()
        text, targets = _relinked(source, _markdown(source))
        if source == DOCS / "api.md":
            text += _api_reference()
        if source.is_relative_to(DOCS):
            files.get_file_from_path(_address(source)).content_string = text
        else:
            files.append(File.generated(config, _address(source), content=text))
        outside = {path for path in targets if not path.is_relative_to(DOCS)}
        pending += sorted(outside - seen)
        seen |= outside
    return files


def _address(path):
    """Where a file or a folder of the repository is in the site."""
    if path.is_relative_to(DOCS):
        return path.relative_to(DOCS).as_posix()
    name = f"repository/{path.relative_to(ROOT).as_posix()}"
    return name if path.suffix == ".md" else f"{name}.md"


def _markdown(path):
    """A page as it is, a folder as a list of its files, and any other file as a listing."""
    title = f"# `{path.relative_to(ROOT).as_posix()}`\n\n"
    if path.is_dir():
        names = sorted(child.name for child in path.iterdir() if child.is_file())
        return title + "".join(f"- [`{name}`]({name})\n" for name in names)
    text = path.read_text("utf-8")
    if path.suffix == ".md":
        return text
    return f"{title}```{LANGUAGES.get(path.suffix, 'text')}\n{text.rstrip()}\n```\n"


def _relinked(source, text):
    """The text with the site's addresses in its links, and the paths that the links lead to."""
    folder = source if source.is_dir() else source.parent
    targets = set()

    def relink(link):
        target = (folder / link[0]).resolve()
        if not (target.exists() and target.is_relative_to(ROOT)):
            raise PluginError(f"{source.relative_to(ROOT)} links to {link[0]}, which is missing")
        targets.add(target)
        return posixpath.relpath(_address(target), posixpath.dirname(_address(source)) or ".")

    pieces = FENCED.split(text)
    pieces[::2] = (_plain_bars(LINK.sub(relink, prose)) for prose in pieces[::2])
    return "".join(pieces), targets


def _plain_bars(prose):
    """GitHub needs `\\|` for a bar in a table's code, where MkDocs would show the backslash."""

    def in_row(row):
        return re.sub(r"`[^`]*`", lambda code: code[0].replace("\\|", "|"), row[0])

    return re.sub(r"(?m)^\|.*", in_row, prose)


def _api_reference():
    """A directive of mkdocstrings for each public name, with the functions before the classes."""
    lines = []
    for module in PUBLIC_MODULES:
        lines += ["", f"## `{module}`"]
        for name in sorted(importlib.import_module(module).__all__, key=lambda n: n[0].isupper()):
            lines += ["", f"::: {module}.{name}"]
            if name in INHERITED:
                members = f"[{', '.join(INHERITED[name].split())}]"
                lines += ["    options:", f"      members: {members}"]
                lines += [f"      inherited_members: {members}", "      show_if_no_docstring: true"]
            if name in PRIVATE:
                lines += ["    options:", f"      filters: ['!^_', '!^({PRIVATE[name]})$']"]
    return "\n".join([*lines, ""])
