"""The specification of `-f FORMULA --ins … --outs …`."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ..._base.errors import InputError, did_you_mean
from ..._base.files import plain_lines
from ..._base.names import check_writable
from ..._logic.text.tokens import Token
from ..._model.interface import Interface
from ..._model.specification import Specification
from ..limits import MAX_SIGNALS, too_many
from ..plain.clauses import Lowering, conjuncts, stated, with_runs
from ..plain.limits import room_to_nest
from ..plain.trees import Forest, Tree
from .grammar import Parser
from .tokens import Lexer

NAME = "<formula>"
_ITEM = re.compile(r'\s*(?:/((?:[^/\\]|\\.)*)/|"((?:[^"\\]|\\.)*)"|([^,]*?))\s*(?:,|\Z)', re.DOTALL)


@dataclass(frozen=True)
class _Side:
    """What `--ins` or `--outs` gives: names, and patterns between slashes."""

    names: tuple[str, ...]
    patterns: tuple[re.Pattern[str], ...]


def read_formula(
    text: str, inputs: Sequence[str] | None, outputs: Sequence[str] | None
) -> Specification:
    """A side that is None has the signals that the other leaves over."""
    return with_runs(expand_formula(text, inputs, outputs))


def expand_formula(
    text: str, inputs: Sequence[str] | None, outputs: Sequence[str] | None
) -> Specification:
    """The signals and the clauses, with no runs yet."""
    if inputs is None and outputs is None:
        raise InputError("nothing says which signals are outputs", "add --ins, --outs or both")
    text, sides = plain_lines(text), (_side(inputs), _side(outputs))
    declared = {name for side in sides if side for name in side.names}
    lexer = Lexer(text, declared, all(side and not side.patterns for side in sides))
    tokens = lexer.tokens()
    parser = Parser(tokens)
    lowering = Lowering()
    clauses = []
    with room_to_nest():
        for assumed, tier, whole in _parts(parser.forest, parser.formula()):
            for tree in dict.fromkeys(conjuncts(parser.forest, whole)):
                # A conjunct that was taken out of a G is placed where its operand is.
                found = (parser.places.get(t) for t in (tree, *tree.operands[:1], whole))
                start = next(filter(None, found), tokens[0])
                lines = (start.line or 1,)
                if made := lowering.clause(tree, assumed, tier, start, lines, str(tree)):
                    clauses.append(made)
    interface = _interface([token for token in tokens if token.kind == "name"], *sides)
    remarks = {remark: place for place, remark in reversed(lexer.remarks + parser.remarks)}
    return stated(interface, clauses, NAME, text, ((at, remark) for remark, at in remarks.items()))


def _parts(forest: Forest, tree: Tree) -> Iterator[tuple[bool, int, Tree]]:
    """Whether each part is assumed, and its tier: `a -> g`, or `a0 -> g0 & (a1 -> g1)`."""
    premises = []
    while tree.operator == "->":
        premise, tree = tree.operands
        premises.append(premise)
    owed = list(dict.fromkeys(conjuncts(forest, tree)))
    inner = [part for part in owed if part.operator == "->"]
    tier = 0 if len(inner) == 1 else 1
    yield from ((True, tier, premise) for premise in premises)
    for part in owed:
        if inner == [part]:
            yield from ((True, 1, part.operands[0]), (False, 1, part.operands[1]))
        else:
            yield False, tier, part


def _side(lists: Sequence[str] | None) -> _Side | None:
    if lists is None:
        return None
    items = [item for text in lists for item in _ITEM.finditer(text)]
    names = [item[3] or re.sub(r"\\(.)", r"\1", item[2] or "") for item in items]
    try:
        patterns = tuple(re.compile(item[1]) for item in items if item[1] is not None)
    except re.error as error:
        raise InputError(f"/{error.pattern!s}/ is not a regular expression: {error.msg}") from None
    return _Side(tuple(dict.fromkeys(filter(None, names))), patterns)


def _interface(used: Sequence[Token], inputs: _Side | None, outputs: _Side | None) -> Interface:
    sides = (inputs, outputs)
    found = [dict.fromkeys(side.names if side else ()) for side in sides]
    if both := [name for name in found[0] if name in found[1]]:
        raise InputError(f"'{both[0]}' is in both --ins and --outs", "remove it from one")
    for token in used:
        if token.text in found[0] or token.text in found[1]:
            continue
        matching = [
            i for i, s in enumerate(sides) if s and any(p.search(token.text) for p in s.patterns)
        ] or [i for i, side in enumerate(sides) if side is None]
        if not token.text:
            raise token.error("a signal needs a name", None)
        if len(matching) == 2:
            raise token.error(f"{token} matches both --ins and --outs", "list it in one of them")
        if not matching:
            hint = did_you_mean(token.text, [*found[0], *found[1]]) or "add it to one of them"
            raise token.error(f"{token} is in neither --ins nor --outs", hint)
        found[matching[0]][token.text] = None
    if len(found[0]) + len(found[1]) > MAX_SIGNALS:
        raise too_many(Token("name", "", 1, 1), "signals", MAX_SIGNALS)
    for name in (*found[0], *found[1]):
        check_writable(name)
    return Interface.of_signals(*found)
