"""Pictures as DOT, and their layout by Graphviz."""

from __future__ import annotations

import html
import re
import shutil
import textwrap
from collections.abc import Sequence
from typing import NamedTuple

from ..._base.errors import InputError
from ..._base.graph import Numbering

MAX_STATES = 150
MAX_CAPTIONS = 800
"""Past these the layout takes minutes, and the picture cannot be read."""
MAX_SECONDS = 60
"""For Graphviz, which on some small graphs does not finish."""

_FONT = "Helvetica,Arial,sans-serif"
_TEST_COLOURS = "#8b0000", "#fcf0ee"
_ACTION_COLOURS = "#1c5c3c", "#eaf5ee"
"""Of the text, and behind it."""
_THEN = "▸"
"""Between a test and its action. A bar or a slash would read as "or"."""
_CIRCLE = 8
"""Characters of a name that fit a circle. A longer name gets a box."""
_ROW, _STATE = 150, 12
"""Characters that fit a page from left to right, and those that a state and its arrows take."""
_MESSAGE = 300
"""Characters of Graphviz's error that are passed on. It may go on to quote its whole input."""
_LINE = 44
"""Characters after which a caption is wrapped. Longer lines push the states far apart."""


class Node(NamedTuple):
    name: str
    rejecting: bool = False
    note: str = ""


class Arrow(NamedTuple):
    source: int
    target: int
    test: str
    action: str = ""
    mark: str = ""
    """Set in bold after the action."""


class Picture(NamedTuple):
    nodes: Sequence[Node]
    initial: Sequence[int]
    arrows: Sequence[Arrow]
    legend: str = ""


def to_dot(picture: Picture) -> str:
    """A caption is a node on its arrow's way: dot steers edges around nodes, but not labels."""
    lines = [
        "digraph boundsynth {",
        f"  graph [{_direction(picture)}]",
        f'  graph [bgcolor=white, pad=0.15, nodesep=0.35, ranksep=0.3, fontname="{_FONT}"]',
        f'  node [shape=circle, width=0.5, margin=0.03, fontname="{_FONT}", fontsize=13]',
        "  edge [arrowhead=vee, arrowtail=vee, arrowsize=0.8]",
    ]
    if picture.legend:
        legend = "<br/>".join(map(_escaped, picture.legend.split("\n")))
        lines.append(f'  graph [label=<<br/>{legend}>, fontsize=11, fontcolor="#555555"]')
    for number, node in enumerate(picture.nodes):
        note = f'<br/><font point-size="10">{_escaped(node.note)}</font>' if node.note else ""
        shape = ", shape=box, style=rounded, margin=0.1" * (len(node.name) > _CIRCLE)
        double = ", peripheries=2" * node.rejecting
        lines.append(
            f"  {number} [label=<{_wrapped(node.name, _LINE * 2 // 3)}{note}>{shape}{double}]"
        )
    for number in picture.initial:
        lines.append(f'  start{number} [shape=none, label="", width=0, height=0]')
        lines.append(f"  start{number} -> {number}")
    bundles: dict[tuple[int, int], list[Arrow]] = {}
    for arrow in picture.arrows:
        bundles.setdefault((arrow.source, arrow.target), []).append(arrow)
    lines.append("  node [shape=plain, fontsize=12]")
    found = _discovered(picture)
    for (source, target), arrows in bundles.items():
        caption = f"from{source}to{target}"
        lines.append(f"  {caption} [label=<{_table(arrows)}>]")
        if source == target:
            lines.append(
                f"  {{rank=same; {source} -> {caption} [dir=none]; {caption} -> {target}}}"
            )
        elif found[source] < found[target]:
            lines.append(f"  {source} -> {caption} [dir=none]; {caption} -> {target}")
        else:  # Written forwards, so that its caption lies between its ends.
            lines.append(f"  {target} -> {caption} [dir=back]; {caption} -> {source} [dir=none]")
    return "\n".join([*lines, "}", ""])


def _discovered(picture: Picture) -> dict[int, int]:
    """The place of each node in a breadth-first search from the initial ones."""
    targets: dict[int, list[int]] = {}
    for arrow in picture.arrows:
        targets.setdefault(arrow.source, []).append(arrow.target)
    order: Numbering[int] = Numbering()
    for node in picture.initial:
        order(node)
    for node in order.items:
        for target in targets.get(node, ()):
            order(target)
    return {node: order(node) for node in range(len(picture.nodes))}


def _direction(picture: Picture) -> str:
    """Left to right reads best, unless the captions make that too wide."""
    widest: dict[tuple[int, bool], int] = {}
    for arrow in picture.arrows:
        length = min(len(arrow.test), _LINE) + min(len(arrow.action), _LINE)
        column = arrow.source, arrow.source == arrow.target
        widest[column] = max(length, widest.get(column, 0))
    width = sum(widest.values()) + _STATE * len(picture.nodes)
    return "rankdir=LR" if picture.nodes[1:] and width <= _ROW else "rankdir=TB"


def program() -> str:
    """The path of Graphviz's `dot`. Raises InputError if it is not installed."""
    path = shutil.which("dot")
    if path is None:
        raise InputError(
            "drawing needs the program dot from Graphviz, which is not installed",
            "install it (apt install graphviz, brew install graphviz, or winget install graphviz), "
            "or write a .dot file",
        )
    return path


def draw(picture: Picture, kind: str) -> bytes:
    """The picture laid out as "svg", "png" or "pdf"."""
    import subprocess

    instead = "write a .dot file, and view it with a tool for large graphs such as sfdp"
    if len(picture.nodes) > MAX_STATES or len(picture.arrows) > MAX_CAPTIONS:
        raise InputError(
            f"{len(picture.nodes):,} states and {len(picture.arrows):,} transitions are too many "
            f"for a readable picture: the limits are {MAX_STATES} and {MAX_CAPTIONS}",
            instead,
        )
    command = [program(), f"-T{kind}", *(["-Gdpi=144"] if kind == "png" else [])]
    source = to_dot(picture).encode()
    try:
        done = subprocess.run(command, input=source, capture_output=True, timeout=MAX_SECONDS)
    except subprocess.TimeoutExpired:
        raise InputError(f"Graphviz found no layout within {MAX_SECONDS} s", instead) from None
    except OSError as error:
        raise InputError(f"cannot run {command[0]}: {error.strerror}", instead) from None
    if done.returncode or not done.stdout:
        message = done.stderr.decode(errors="replace").strip()[:_MESSAGE]
        raise InputError(f"Graphviz could not draw it: {message}", instead)
    return done.stdout


def _table(arrows: Sequence[Arrow]) -> str:
    """A row for each arrow, with its test and its action in two columns."""
    acting, marked = any(a.action for a in arrows), any(a.mark for a in arrows)
    rows = []
    for arrow in arrows:
        cells = [_cell(arrow.test, _TEST_COLOURS, "right" if acting else "center")]
        if acting:
            cells.append(_cell(_THEN * bool(arrow.action), _ACTION_COLOURS, "center"))
            cells.append(_cell(arrow.action, _ACTION_COLOURS, "left"))
        if marked:
            cells.append(f"<td><b>{_escaped(arrow.mark)}</b></td>" if arrow.mark else "<td></td>")
        rows.append(f"\n    <tr>{''.join(cells)}</tr>")
    frame = 'border="1" color="#b0b0b0" cellborder="0" cellspacing="0" cellpadding="3"'
    return f"<table {frame}>{'<hr/>'.join(rows)}</table>"


def _cell(text: str, colours: tuple[str, str], side: str) -> str:
    content = f'<font color="{colours[0]}">{_wrapped(text, _LINE)}</font>' if text.strip() else ""
    return f'<td align="{side}" balign="{side}" bgcolor="{colours[1]}">{content}</td>'


def _wrapped(text: str, width: int) -> str:
    """A comparison or an assignment stays on one line. No name has a NUL."""
    bound = re.sub(" (:=|[=≠<≤>≥]) ", "\0\\1\0", text)
    lines = textwrap.wrap(bound, width, break_long_words=False, break_on_hyphens=False)
    return "<br/>".join(_escaped(line.replace("\0", " ")) for line in lines) or " "


def _escaped(text: str) -> str:
    visible = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)
    # Graphviz expands \N and \G even here, and some versions trip over a lone bracket.
    return html.escape(visible).replace("\\", "\\\\").replace("]", "&#93;")
