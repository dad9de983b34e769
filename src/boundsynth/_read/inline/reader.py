"""The specification of `-f FORMULA --ins … --outs …`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ..._base.errors import InputError
from ..._base.files import plain_lines
from ..._base.recursion import room_to_nest
from ..._model.specification import Specification
from ..plain.clauses import Lowering, conjuncts, stated, with_runs
from ..plain.trees import Forest, Tree
from .grammar import Parser
from .sides import divided, side_of
from .tokens import Lexer

NAME = "<formula>"


def read_formula(
    text: str, inputs: Sequence[str] | None, outputs: Sequence[str] | None, name: str = NAME
) -> Specification:
    """A side that is None has the signals that the other leaves over."""
    return with_runs(expand_formula(text, inputs, outputs, name))


def expand_formula(
    text: str, inputs: Sequence[str] | None, outputs: Sequence[str] | None, name: str = NAME
) -> Specification:
    """The signals and the clauses, with no runs yet."""
    if inputs is None and outputs is None:
        raise InputError("nothing says which signals are outputs", "add --ins, --outs or both")
    text, sides = plain_lines(text), (side_of(inputs), side_of(outputs))
    declared = {signal for side in sides if side for signal in side.names}
    lexer = Lexer(text, declared, all(side and not side.patterns for side in sides))
    tokens = lexer.tokens()
    if name != NAME:
        _refuse_several(text, declared)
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
    interface, warnings = divided([token for token in tokens if token.kind == "name"], sides)
    remarks = {remark: place for place, remark in reversed(lexer.remarks + parser.remarks)}
    spec = stated(interface, clauses, name, text, ((at, remark) for remark, at in remarks.items()))
    return replace(spec, warnings=(*warnings, *spec.warnings))


def _refuse_several(text: str, declared: set[str]) -> None:
    """To Strix a file is one formula, and to ltlsynt each line is a problem of its own."""
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    if len(lines) < 2:
        return
    try:
        with room_to_nest():
            for _, line in lines:
                Parser(Lexer(line, declared, False).tokens()).formula()
    except InputError:
        return
    raise InputError(
        f"the file has {len(lines)} formulas, one on each line",
        "join them with & if all must hold, or run the command once for each",
        line=lines[1][0],
    )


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
