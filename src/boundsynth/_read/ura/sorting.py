"""Which kind each line of a `.ura` file is of, once every `for` is spelled out."""

from __future__ import annotations

import itertools
from collections.abc import Mapping, Sequence

from ..._base.errors import InputError, did_you_mean
from ..._logic.text.definitions import used_on
from ..._logic.text.tokens import Cursor, Token
from ..limits import (
    MAX_DEFINITIONS,
    MAX_TRANSITIONS,
    too_many,
)
from .headers import check_declarations, read_header, resolve_types
from .lines import Unread, statements_in
from .loops import Line, Loops, evaluate, is_loop, take_parameter
from .statements import DECLARATIONS, Statements

_KEYWORDS = (
    *("domain", *DECLARATIONS, "initial", "priority", "rejecting", "interleaved"),
    *("type", "model", "define", "assume", "guarantee", "param", "for"),
)

_ADVICE = {
    "states": "states need no declaration: remove the line",
    "accepting": "runs accept unless told otherwise: list the other states after 'rejecting'",
    **dict.fromkeys(("parameter", "const", "constant"), "did you mean 'param'?"),
    **dict.fromkeys(("variable", "variables", "vars"), "did you mean 'var'?"),
    "start": "did you mean 'initial'?",
    "constants": "constants need no declaration: write the number in the guard",
    "realizable": "this is a printed transducer: give it second, as in verify SPEC TRANSDUCER",
    "moore": "ask for a Moore machine with --moore",
    "info": "a TLSF file starts with 'INFO {'",
    **dict.fromkeys(("let", "def", "macro"), "did you mean 'define'?"),
    "enum": "write 'type Op = {idle, busy}', or give the words with the name after 'inputs'",
    **dict.fromkeys(("if", "do"), "keep a transition on one line, or break it inside parentheses"),
    **dict.fromkeys(("g", "f", "x"), "start a formula with 'assume' or 'guarantee'"),
}


def read_statements(text: str, parameters: Mapping[str, int] | None = None) -> Statements:
    """Lines are sorted as they come, until one needs a parameter or a type from later on."""
    found = Statements()
    waiting: list[list[Token] | Unread] = []
    for tokens in statements_in(text):
        if not isinstance(tokens, Unread) and _keyword(tokens) == "param":
            found.parameters.append(take_parameter(_after_keyword(tokens)))
            if len(found.parameters) > MAX_DEFINITIONS:
                raise too_many(tokens[0], "parameters", MAX_DEFINITIONS)
        elif waiting or (not isinstance(tokens, Unread) and _computes(tokens)):
            waiting.append(tokens)
        else:
            _sort(found, tokens if isinstance(tokens, Unread) else Line(tokens))
    evaluate(found.parameters, parameters or {}, found.numbers)
    loops = Loops(found.numbers)
    for tokens in sorted(waiting, key=lambda t: isinstance(t, Unread) or _keyword(t) != "type"):
        if isinstance(tokens, Unread):
            _sort(found, tokens)
            continue
        found.repeats |= is_loop(tokens)
        for line in loops.lines(tokens) if is_loop(tokens) else [Line(tokens)]:
            with used_on((), line.indices):
                _sort(found, line)
    resolve_types(found)
    check_declarations(found)
    return found


def _after_name(tokens: Sequence[Token]) -> str:
    """The kind of the token after the first one and its indices."""
    depth = 0
    for token in itertools.islice(tokens, 1, None):
        if not depth and token.kind != "[":
            return token.kind
        depth += (token.kind == "[") - (token.kind == "]")
    return "end"


def _keyword(tokens: Sequence[Token]) -> str:
    """A state or a variable may be called as a keyword is."""
    return (
        "" if tokens[0].kind == "domain" or _after_name(tokens) in ("->", ":=") else tokens[0].word
    )


def _after_keyword(tokens: Sequence[Token]) -> Cursor:
    return Cursor(tokens[2:] if tokens[1].kind == ":" else tokens[1:])


def _computes(tokens: Sequence[Token]) -> bool:
    keyword = _keyword(tokens)
    if keyword not in _KEYWORDS or keyword in ("assume", "guarantee", "define"):
        return False
    return keyword == "for" or any(
        token.kind in ("[", "(", "+", "*")
        or (token.kind == "name" and after.kind in ("..", "-"))
        or (
            after.kind == "name"
            and (token.kind in ("..", "-") or token.word in ("bits", "priority"))
        )
        for token, after in itertools.pairwise(tokens)
    )


def _sort(found: Statements, line: Line | Unread) -> None:
    if isinstance(line, Unread):
        found.arrows.append(line)
        return
    tokens = line.tokens
    first, keyword = tokens[0], _keyword(tokens)
    if first.kind == "domain":
        if found.domain and found.domain.text != first.text:
            hint = f"keep this one or the one on line {found.domain.line}"
            raise first.error("a second domain", hint)
        found.domain = first
    elif _after_name(tokens) == "->":
        found.arrows.append(line)
        if len(found.arrows) > MAX_TRANSITIONS:
            raise too_many(first, "transitions", MAX_TRANSITIONS)
    elif _after_name(tokens) == ":=" and first.kind in ("name", "quoted"):
        found.updates.append(line)
    elif keyword in ("assume", "guarantee"):
        found.formulas.append(Line([first, *_after_keyword(tokens).tokens], line.indices))
    elif keyword == "define":
        found.definitions.append(Line(list(_after_keyword(tokens).tokens), line.indices))
        if len(found.definitions) > MAX_DEFINITIONS:
            raise too_many(first, "definitions", MAX_DEFINITIONS)
    elif keyword in _KEYWORDS:
        read_header(found, keyword, _after_keyword(tokens))
    else:
        raise _unknown_statement(tokens)


def _unknown_statement(tokens: list[Token]) -> InputError:
    first, second = tokens[:2]
    if first.text == "/" or first.text == "%" or first.kind == second.kind == "-":
        return first.error(f"unexpected {first}", "comments start with #")
    if first.kind in ("&", "|", "->", "<->"):
        hint = "to go on over several lines, put the whole condition in parentheses"
        return first.error(f"a line cannot start with {first}", hint)
    form = "a transition is 'p -> q if GUARD do r := in'"
    if first.kind not in ("name", "quoted", "number"):
        return first.error(f"expected a keyword or a state, found {first}", form)
    meant = _ADVICE.get(first.word) or did_you_mean(first.text, _KEYWORDS)
    if second.kind == "=" and not any(token.kind == "->" or token.kind == ">" for token in tokens):
        hint = (
            "a variable is updated with ':=', a name is given with 'define' or 'param', and " + form
        )
        return second.error(f"expected ':=' or '->' after {first}, found {second}", hint)
    if second.kind in ("-", ">", "=", "<->") or (not meant and any(t.kind == "->" for t in tokens)):
        cause = f"expected '->' after the state {first}, found {second}"
        return second.error(cause, f"{form}; a name with spaces or hyphens goes in double quotes")
    keywords = f"a line starts with a transition or with {', '.join(_KEYWORDS)}"
    return first.error(f"unknown keyword {first}", meant or keywords)
