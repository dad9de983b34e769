"""The `assume` and `guarantee` lines of a `.ura` file, with the names that their binders get."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence, Set
from dataclasses import replace
from functools import partial

from ..._base.errors import InputError
from ..._logic.formula import Atom
from ..._logic.text.expansion import hides_a_name
from ..._logic.text.nodes import QUANTIFIERS, Node, walk
from ..._logic.text.tokens import Token
from ..._model.clause import Clause
from ..._model.datatypes import DATA
from ..._model.variables import StateVariable, read_by
from ..formulas.clauses import ClauseReader
from ..formulas.quantifiers import in_prenex_form
from ..limits import MAX_REGISTERS, too_many
from .data import Data
from .lines import as_written
from .loops import Line
from .statements import Statements
from .steps import require_domain


class FormulaReader(ClauseReader):
    """Each guarantee has runs of its own, so the lines share the names of their binders."""

    def __init__(self, statements: Statements, data: Data) -> None:
        super().__init__(
            data.domain,
            statements.signals,
            statements.names("forall"),
            statements.names("registers"),
            partial(require_domain, statements),
            statements.ports,
            statements.data_variables,
        )
        self.sorts = data.sorts
        self._statements, self._data = statements, data
        self._forall = statements.names("forall")
        self._bound: dict[str, object] = {}
        """The names that binders have got, each with what a binder needs to share it."""
        self._state: Sequence[StateVariable] = ()
        self._shared: dict[str, Clause] = {}
        """The `forall` names that an assumption shares with the guarantees."""

    def clauses(self, source: Sequence[str], variables: Sequence[StateVariable]) -> list[Clause]:
        """The assumptions are read first, to know which names they share."""
        self._state, found = variables, {}
        self.expander.behind = {v.name: read_by(variables, v.formulas) for v in variables}
        lines = list(enumerate(self._statements.formulas))
        for number, line in sorted(lines, key=lambda pair: pair[1].tokens[0].word != "assume"):
            found[number] = list(self._instances(line, as_written(source, line.tokens[1:]), {}))
        return [clause for number, _ in lines for clause in found[number]]

    def _instances(self, line: Line, text: str, chosen: dict[str, int | str]) -> Iterator[Clause]:
        """One for each value of the `forall` names for words and numbers that a guarantee reads."""
        (keyword, *rest), expander = line.tokens, self.expander
        assumed, expander.chosen = keyword.word == "assume", chosen
        try:
            clause = self.clause(assumed, rest, text=text, indices=(*line.indices, *chosen.items()))
        except InputError:
            if assumed or (name := expander.wanted) is None:
                raise
            if name in dict(line.indices):
                raise hides_a_name(keyword._replace(text=name)) from None
            expander.wanted = None
            for value in expander.declared.open[name]:
                expander.spend(len(rest), keyword)
                yield from self._instances(line, text, {**chosen, name: value})
            return
        for name in set(clause.bound).difference(self._forall):
            del self.variables[name]
        if assumed or clause.bound:
            names = read_by(self._state, [clause.formula])
            clause = replace(clause, bound=tuple(n for n in clause.bound if n in names))
            for name in names.difference(clause.bound) if assumed else ():
                self._shared.setdefault(name, clause)
        yield clause

    @property
    def bound_names(self) -> tuple[str, ...]:
        return tuple(self._bound)

    def without_binders(self, formula: Node) -> tuple[Node, tuple[str, ...]]:
        formula, names = in_prenex_form(formula, self, self.expander.spend)
        self.variables.update(dict.fromkeys(sorted(names)))
        return formula, tuple(name for name in (*self._forall, *self._bound) if name in names)

    def has_labels(self, sort: Node) -> bool:
        return sort.token.word == DATA and bool(self._statements.names("labels"))

    def name_for(self, binder: Node, taken: Set[str], at_front: bool) -> str:
        bound, sort, body = binder.operands
        token = bound.token._replace(text=bound.token.text.split("\0")[0])
        typed = DATA if sort.token.word == DATA else sort.token.text
        if token.text in self._forall and binder.token.word in QUANTIFIERS:
            own = self._statements.typed.get(token.text)
            fits = at_front and typed == (own.text if own else DATA) and token.text not in taken
            if self._reaches(body, token.text):
                self._check_takeover(token, fits)
                return token.text
        # Where types are inferred, one name for two binders would link what they are compared with.
        key = typed if self._data.types else (token.line, token.column)
        numbered = (f"{token.text}_{number}" for number in itertools.count(2))
        name = next(
            name
            for name in itertools.chain([token.text], numbered)
            if name not in taken and name not in self.names and self._bound.get(name, key) == key
        )
        if name not in self._bound:
            if len(self._bound) >= MAX_REGISTERS:
                raise too_many(token, "quantified names", MAX_REGISTERS)
            self._data.add(name, typed, sort.token)
            self._bound[name] = key
        return name

    def _reaches(self, body: Node, name: str) -> bool:
        """Whether a definition or a variable in the body reads the name of a `forall` line."""
        used = tuple(part.token.text for part in walk(body) if part.kind == "name")
        return name in read_by(self._state, [Atom("", used)])

    def _check_takeover(self, token: Token, fits: bool) -> None:
        """With the name of a `forall` line, it binds that in definitions and variables too."""
        if not fits:
            raise hides_a_name(token, "to bind that one, put the quantifier first in the line")
        if not self.assuming and (assumption := self._shared.get(token.text)):
            raise token.error(
                f"the assumption on line {assumption.lines[0]} shares {token} with the guarantees",
                "remove this quantifier, or give the assumption one of its own",
            )
