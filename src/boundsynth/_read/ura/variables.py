"""The variables of a `.ura` file, their updates, and the guarantees that keep them in range."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ..._base.errors import did_you_mean
from ..._logic.finite import within
from ..._logic.formula import FALSE, TRUE, ZERO, Among, Constant, Finite, Signal, Term
from ..._logic.temporal import Ltl, apply
from ..._logic.text.definitions import used_on
from ..._logic.text.folding import equation, known, number_in
from ..._logic.text.nodes import Node, branch
from ..._logic.text.syntax import expect_end, parse_indices
from ..._logic.text.tokens import Cursor, Token
from ..._model.clause import Clause
from ..._model.interface import Port, Variable
from ..._model.variables import StateVariable, Update
from ..formulas.clauses import ClauseReader, quoted
from ..limits import MAX_UPDATES, too_many
from ..lint.remarks import Remark
from .lines import as_written, lines_of
from .loops import Line
from .statements import Statements


class VariableReader:
    def __init__(self, statements: Statements, reader: ClauseReader, source: Sequence[str]) -> None:
        self._statements, self._reader, self._source = statements, reader, source
        self._updates: dict[str, list[Update]] = {name: [] for name in statements.names("var")}
        self.clauses: list[Clause] = []
        self.remarks: list[Remark] = []

    def variables(self) -> tuple[StateVariable, ...]:
        statements = self._statements
        for line in statements.updates:
            with used_on(lines_of(line.tokens), line.indices):
                self._read(line)
        found = []
        for token in statements.declared["var"]:
            kind, updates = statements.variables[token.text], tuple(self._updates[token.text])
            found.append(StateVariable(kind, self._initial(token, kind), updates))
            if not updates:
                self.remarks.append(
                    (token, f"the variable {token} has no update, so it never changes")
                )
        return tuple(found)

    def _initial(self, name: Token, kind: Variable) -> Constant | int:
        reader, written = self._reader, self._statements.first_values.get(name.text)
        if written is None:
            return ZERO if isinstance(kind, Port) else 0
        if isinstance(kind, Finite) and not written.operands and written.token.text in kind.values:
            return list(kind.values).index(written.token.text)
        value = reader.expander.expand(written)
        if isinstance(kind, Port):
            if isinstance(term := reader.copied(Node("name", name), value), Constant):
                return term
            hint = "write a constant"
        elif isinstance(kind, Signal):
            if value.kind in ("true", "false"):
                return int(value.kind == "true")
            hint = "write true or false"
        elif isinstance(kind.values, range):
            if (number := number_in(value, "a first value")) in kind.values:
                return number - kind.values.start
            hint = f"its range is {kind.values[0]}..{kind.values[-1]}"
        else:
            hint = did_you_mean(value.token.text, kind.values) or "write one of its words"
        raise written.token.error(f"the variable {name} cannot start with this value", hint)

    def _read(self, line: Line) -> None:
        reader, cursor = self._reader, Cursor(line.tokens)
        start = cursor.take()
        indices = [reader.expander.number(index, "an index") for index in parse_indices(cursor)]
        is_array = indices or start.text in reader.expander.declared.arrays
        target = reader.expander.declared.element(start, indices) if is_array else start
        self._check_target(target)
        sign = cursor.take()
        value, condition = reader.parse(cursor), Node("true", sign)
        if cursor.peek().word == "if":
            cursor.take()
            condition = reader.parse(cursor)
        expect_end(cursor, "an update is 'x := VALUE if CONDITION', on a line of its own")
        self.remarks += reader.doubts(value) + reader.doubts(condition)
        kind, updates = self._statements.variables[target.text], self._updates[target.text]
        when = self._condition(reader.expander.expand(condition), sign)
        if isinstance(kind, Signal):
            truth = self._condition(reader.expander.expand(value), sign)
            updates.append(Update(when, (truth,), start.line or 0))
            return
        earlier, escapes = [apply("!", [update.condition]) for update in updates], []
        name = Node("name", target._replace(kind="quoted"))
        # As a comparison, so that a word goes before a definition, and choices are lifted out.
        for path, leaf in self._cases(reader.expander.expand(equation(name, value)), sign):
            applies = apply("&", [when, *path])
            if isinstance(kind, Port):
                for also, term in self._terms(name, leaf):
                    updates.append(Update(apply("&", [applies, also]), term, start.line or 0))
            else:
                bits, inside = self._bits(kind, name, leaf, sign)
                if inside != TRUE:
                    escapes.append(apply("&", [applies, apply("!", [inside])]))
                    updates.append(
                        Update(escapes[-1], tuple(map(Signal, kind.bits)), start.line or 0)
                    )
                updates.append(Update(applies, bits, start.line or 0))
            if len(updates) > MAX_UPDATES:
                raise too_many(start, "cases in the updates of one variable", MAX_UPDATES)
        if escapes:
            assert isinstance(kind, Finite)
            self._keep_in_range(kind, line, apply("&", [*earlier, apply("|", escapes)]))

    def _check_target(self, target: Token) -> None:
        if target.text in self._updates:
            return
        hint = did_you_mean(target.text, self._updates) or "declare it as in 'var count: 0..3'"
        if target.text in self._statements.variables:
            hint = f"a specification only checks: write 'guarantee G ({target.text} = …)'"
        elif target.text in self._statements.names("registers"):
            hint = "a register is assigned in a transition, after 'do'"
        raise target.error(f"{target} is not a variable, so it has no updates", hint)

    def _condition(self, node: Node, sign: Token) -> Ltl:
        if node.binds:
            raise sign.error(
                "an update cannot quantify over data, nor use a definition that reads a typed "
                "parameter in another round",
                "read a name of a 'forall' line, which gives the variable one copy for each value; "
                "or update on an output that a guarantee ties to that condition",
            )
        return self._reader.meaning(node, sign)

    def _cases(self, node: Node, sign: Token) -> Iterator[tuple[list[Ltl], Node]]:
        """The values in choices between equations, each with the conditions that lead to it."""
        if node.kind != "if":
            if node.binds:
                self._condition(node, sign)
            yield [], node.operands[1]
            return
        test = self._condition(node.operands[0], sign)
        for holds, part in zip((test, apply("!", [test])), node.operands[1:], strict=True):
            for path, leaf in self._cases(part, sign):
                yield [holds, *path], leaf

    def _terms(self, name: Node, value: Node) -> list[tuple[Ltl, Term]]:
        self._reader.refuse_future(value)
        return self._reader.earlier_cases(self._reader.copied(name, value))

    def _bits(
        self, kind: Finite, name: Node, value: Node, sign: Token
    ) -> tuple[tuple[Ltl, ...], Ltl]:
        """The bits of a value, and whether the variable's type has it."""
        reader, values = self._reader, kind.values
        if not value.operands and not isinstance(values, range) and value.token.text in values:
            true = kind.encode(values.index(value.token.text))
            return tuple(TRUE if bit in true else FALSE for bit in kind.bits), TRUE
        reader.meaning(equation(name, value), sign)  # For its errors and warnings.
        warnings = len(reader.finites.remarks)
        equal = [reader.meaning(equation(value, known(each, sign)), sign) for each in values]
        del reader.finites.remarks[warnings:]
        inside: Ltl = TRUE
        if isinstance(values, range):
            ends, order = (
                (known(values[0], sign), known(values[-1], sign)),
                sign._replace(kind="<="),
            )
            inside = reader.meaning(
                branch("chain", sign, [ends[0], value, ends[1]], [order] * 2), sign
            )
        shifts = reversed(range(len(kind.bits)))
        return tuple(_any([f for n, f in enumerate(equal) if n >> s & 1]) for s in shifts), inside

    def _keep_in_range(self, kind: Finite, line: Line, escapes: Ltl) -> None:
        ends = f"{kind.values[0]}..{kind.values[-1]}"
        text = f"{quoted(as_written(self._source, line.tokens), line.indices)}  (within {ends})"
        self.clauses.append(
            Clause(
                False,
                line.tokens[0],
                apply("G", [apply("!", [escapes])]),
                lines_of(line.tokens),
                text,
                f"that this update keeps {kind.name} within {ends}",
                indices=line.indices,
            )
        )


def _any(conditions: list[Ltl]) -> Ltl:
    """Tests of one variable are joined into one, which the monitor answers in a single step."""
    possible = [condition for condition in conditions if condition != FALSE]
    tests = [condition for condition in possible if isinstance(condition, Among)]
    if len(tests) == len(possible) and len({test.variable for test in tests}) == 1:
        return within(tests[0].variable, [span for test in tests for span in test.spans])
    return apply("|", possible)
