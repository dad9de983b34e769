"""The `define` lines of a `.ura` file."""

from __future__ import annotations

from collections import ChainMap
from dataclasses import replace

from ..._logic.text.definitions import Definition, used_on
from ..._logic.text.nodes import Node
from ..._logic.text.parsing import Scope
from ..._logic.text.syntax import expect_end, parse_expression, parse_indices, parse_type
from ..._logic.text.tokens import Cursor, check_distinct
from .declarations import items, take_name
from .statements import Statements

_BUILT_IN = ("prev", "next", "label", "clen")


def read_definitions(statements: Statements, scope: Scope) -> dict[str, Definition]:
    """All the names come first, because they decide what is an operator in any of the bodies."""
    cursors, heads = [Cursor(line.tokens) for line in statements.definitions], []
    for cursor, line in zip(cursors, statements.definitions, strict=True):
        with used_on((), line.indices):
            heads.append(_head(cursor, scope))
    families = {head.name.text: head.name for head in heads if head.indices}
    members = (head.name._replace(text=head.key) for head in heads)
    check_distinct([*statements.given_names, *families.values(), *members])
    names = dict.fromkeys([*scope.names, *(head.name.text for head in heads)])
    predicates = scope.callable | {head.name.text for head in heads if head.parameters}
    found = {}
    for cursor, head in zip(cursors, heads, strict=True):
        own = [*head.parameters, *(index for index in head.indices if isinstance(index, str))]
        known = ChainMap(dict.fromkeys(own), names)
        vocabulary = replace(scope.vocabulary, names=known, predicates=predicates)
        found[head.key] = replace(head, body=parse_expression(cursor, vocabulary))
        expect_end(cursor)
    return found


def _head(cursor: Cursor, scope: Scope) -> Definition:
    """With nothing for its body yet."""
    name, domain, numbers = take_name(cursor, "define"), scope.domain, scope.expander
    if name.word in _BUILT_IN or name.text in (
        *domain.predicates,
        *domain.constants,
        *domain.labels,
    ):
        raise name.error(f"{name} has a meaning already", "choose another name")
    indices: list[int | str] = []
    general, parameters, types = [], [], {}
    for index in parse_indices(cursor):
        if (
            index.token.kind == index.kind == "name"
            and index.token.text not in numbers.declared.parameters
        ):
            general.append(index.token)
            indices.append(index.token.text)
        else:
            indices.append(numbers.number(index, "an index"))
    if cursor.skip("("):
        for _ in items(cursor, ")"):
            parameters.append(take_name(cursor, "define"))
            if cursor.skip(":"):
                types[parameters[-1].text] = sort = parse_type(cursor)
                numbers.values(sort)
        cursor.take()
    check_distinct(general + parameters)
    if not (cursor.skip("=") or cursor.skip(":=")):
        raise cursor.unexpected("'='", "write 'define busy = a | b' or 'define sent(d) = out = d'")
    texts = tuple(token.text for token in parameters)
    return Definition(name, texts, Node("true", name), types, tuple(indices))
