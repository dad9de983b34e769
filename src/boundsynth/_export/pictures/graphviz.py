"""Pictures as DOT, and their layout by Graphviz."""

from __future__ import annotations

import html
import re
import shutil
import textwrap
from collections.abc import Sequence
from typing import NamedTuple

from ..._base.errors import InputError

MAX_STATES = 150
MAX_CAPTIONS = 800
"""Past these the layout takes minutes, and the picture cannot be read."""
MAX_SECONDS = 60
"""For Graphviz, which on some small graphs does not finish."""

_FONT = "Helvetica,Arial,sans-serif"
_TEST_COLOUR = "#8b0000"
_ACTION_COLOUR = "#24704a"
_CIRCLE = 8
"""Characters of a name that fit a circle. A longer name gets a box."""
_OUTER_LOOP, _INNER_LOOP = 30, 8
"""Characters of a loop's caption that fit from left to right: with two states, and with more."""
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
    lines = [
        "digraph boundsynth {",
        f"  graph [{_direction(picture)}]",
        f'  graph [bgcolor=white, pad=0.15, nodesep=0.35, fontname="{_FONT}"]',
        f'  node [shape=circle, width=0.5, margin=0.03, fontname="{_FONT}", fontsize=13]',
        f'  edge [arrowhead=vee, arrowsize=0.8, fontname="{_FONT}", fontsize=12]',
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
    for (source, target), arrows in bundles.items():
        lines.append(f"  {source} -> {target} [label=<{_table(arrows)}>]")
    return "\n".join([*lines, "}", ""])


def _direction(picture: Picture) -> str:
    """Left to right reads best, but dot then keeps no room beside the caption of a loop."""
    room = _OUTER_LOOP if len(picture.nodes) <= 2 else _INNER_LOOP
    loops = (a.test + a.action + a.mark for a in picture.arrows if a.source == a.target)
    return "rankdir=TB, ranksep=0.4" if any(len(text) > room for text in loops) else "rankdir=LR"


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
    """A row for each arrow, so that tests and actions line up at the bar between them."""
    acting = any(arrow.action for arrow in arrows)
    rows = []
    for arrow in arrows:
        cells = [_cell(arrow.test, _TEST_COLOUR, "right" if acting else "center")]
        if acting:
            cells.append("<td>|</td>" if arrow.action else "<td></td>")
            cells.append(_cell(arrow.action, _ACTION_COLOUR, "left"))
        if arrow.mark:
            cells.append(f"<td><b>{_escaped(arrow.mark)}</b></td>")
        rows.append(f"\n    <tr>{''.join(cells)}</tr>")
    return f'<table border="0" cellspacing="1" cellpadding="2">{"".join(rows)}</table>'


def _cell(text: str, colour: str, side: str) -> str:
    if not text.strip():
        return "<td></td>"
    content = f'<font color="{colour}">{_wrapped(text, _LINE)}</font>'
    return f'<td align="{side}" balign="{side}">{content}</td>'


def _wrapped(text: str, width: int) -> str:
    """A comparison or an assignment stays on one line. No name has a NUL."""
    bound = re.sub(" (:=|[=≠<≤>≥]) ", "\0\\1\0", text)
    lines = textwrap.wrap(bound, width, break_long_words=False, break_on_hyphens=False)
    return "<br/>".join(_escaped(line.replace("\0", " ")) for line in lines) or " "


def _escaped(text: str) -> str:
    visible = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)
    # Graphviz expands \N and \G even here, and some versions trip over a lone bracket.
    return html.escape(visible).replace("\\", "\\\\").replace("]", "&#93;")
