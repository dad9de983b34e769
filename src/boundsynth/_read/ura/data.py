"""The domains and data types of a `.ura` file."""

from __future__ import annotations

import bisect
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from itertools import starmap
from pathlib import Path

from ..._base.errors import InputError
from ..._logic.formula import IN, OUT, Atom, atoms_of
from ..._logic.text.tokens import Token
from ..._model.datatypes import DATA, DataType, check_agreement, joint_domain, with_members
from ..._model.inference import copy, inferred_types, with_vocabulary
from ..._model.specification import Specification
from ...domains import Domain
from ...domains._registry import domain_named, with_labels
from ..limits import MAX_COMPARISONS, too_many
from .statements import Statements


class Data:
    """What the declarations say of data. The constants are added once all lines are read."""

    def __init__(
        self, statements: Statements, directory: Path | None, custom: Mapping[str, Domain] | None
    ) -> None:
        self._statements, self._directory, self._custom = statements, directory, custom
        declared = statements.declared
        ports = [t for t in declared["inputs"] + declared["outputs"] if t.text in statements.ports]
        held = [token for token in declared["var"] if token.text in statements.data_variables]
        holders = ports + declared["registers"] + declared["forall"] + held
        untyped = [token for token in holders if token.text not in statements.typed]
        self.domain = self._plain_domain(untyped + declared["labels"])
        self.types = self._declared_types([token.text for token in untyped])
        """Empty unless the file declares a data type."""
        if self.types:
            self.domain = joint_domain(self.types)
        self.sorts = {member: each for each in self.types for member in each.members}
        name = self.domain.name
        for token in holders:
            if token.text in self.domain.constants:
                raise token.error(f"{token} is a constant of {name}", "choose another name")
        for token in declared["inputs"] + declared["outputs"]:
            if self.domain.predicates.get(token.text) == 0:
                raise token.error(f"{token} is a predicate of {name}", "choose another name")

    def add(self, name: str, sort: str, place: Token) -> None:
        """A name that a binder has."""
        if not self.types:
            return
        index = next((n for n, each in enumerate(self.types) if each.name == sort), None)
        if index is None:
            cause = f"no input, output or variable has the type {place}"
            raise place.error(cause, "quantify over the type of what the name is compared with")
        self.types = list(with_members(self.types, {name: index}))
        self.sorts[name] = self.types[index]

    def _plain_domain(self, users: list[Token]) -> Domain:
        """That of the `domain` line."""
        statements = self._statements
        if statements.domain is None:
            for token in users:
                hint = "add a line such as 'domain eq' or 'domain N'"
                if statements.data_types and token not in statements.declared["labels"]:
                    example = f"{token.text}: {statements.data_types[0].name.text}"
                    hint = f"give it a type, as in '{example}', or {hint}"
                raise token.error(f"{token} is used as data, but the file names no domain", hint)
            return domain_named("eq")
        domain = self._named(statements.domain)
        for place in statements.declared["labels"][:1]:
            with _placed(place):
                domain = with_labels(domain, statements.names("labels"))
        return domain

    def _named(self, place: Token) -> Domain:
        with _placed(place):
            return domain_named(place.text, self._directory, self._custom)

    def _declared_types(self, untyped: list[str]) -> list[DataType]:
        """Those that some name has. What is declared as `data` has one type of its own."""
        statements, types = self._statements, []
        if not statements.data_types:
            return []
        if not statements.ports:
            untyped = [IN, OUT, *untyped]
        for line in statements.data_types:
            assert line.domain is not None
            name, domain = line.name.text, self._named(line.domain)
            members = tuple(n for n, token in statements.typed.items() if token.text == name)
            types.append(DataType(name, domain, members, bits=line.bits, declared=True))
        if statements.domain:
            types.insert(0, DataType(DATA, self.domain, declared=True))
        types[0] = replace(types[0], members=(*untyped, *types[0].members))
        return [each for each in types if each.members]

    def completed(
        self,
        spec: Specification,
        constants: Mapping[str, Token],
        compared: Iterable[Atom],
        bound: Iterable[str],
    ) -> Specification:
        """With its constants, and its types with their vocabulary. `compared` is from its formulas.

        Both come from the text, since the translation of formulas adds a 0 here and drops an atom
        there. `bound` has the names that binders have got.
        """
        if len(constants) > MAX_COMPARISONS:
            raise too_many([*constants.values()][MAX_COMPARISONS], "constants", MAX_COMPARISONS)
        copies = dict.fromkeys(pair for t in spec.transitions for pair in t.assignments)
        uses = [*compared, *atoms_of(t.guard for t in spec.transitions), *starmap(copy, copies)]
        if not self.types:
            domain = _with_constants(self.domain, constants)
            names = [
                *dict.fromkeys((*spec.input_ports, *spec.output_ports, *spec.registers, *bound))
            ]
            types = with_vocabulary(inferred_types(self.domain, names, uses), uses)
            return replace(spec, domain=domain, types=types)
        with _placed(self._statements.data_types[-1].name):
            types = with_vocabulary(self.types, uses)
            check_agreement(types)
        return replace(spec, domain=joint_domain(types), types=types)


@contextmanager
def _placed(place: Token) -> Iterator[None]:
    """An error that has no place of its own, in a .domain file, gets this one."""
    try:
        yield
    except InputError as error:
        if error.file is not None and error.line is not None:
            raise
        cause = f"{error.file}: {error.cause}" if error.file else error.cause
        raise place.error(cause, error.hint) from None


def _with_constants(domain: Domain, constants: Mapping[str, Token]) -> Domain:
    """The domain with these constants. An error points at the first that it cannot take."""
    names = list(constants)

    def refuses(last: int) -> bool:
        try:
            domain.with_constants(names[: last + 1])
        except InputError:
            return True
        return False

    last = len(names) - 1
    if refuses(last):
        last = bisect.bisect_left(range(len(names)), True, key=refuses)
    try:
        return domain.with_constants(names[: last + 1])
    except InputError as error:
        raise constants[names[last]].error(error.cause, error.hint) from None
