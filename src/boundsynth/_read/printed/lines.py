"""The statements of a printed transducer, without the answer around them."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from ..._base.errors import InputError, did_you_mean
from ..._logic.text.tokens import ARROW_LINE, BLANK, Cursor, Token, fold, tokenize
from . import ACTIONS, DECLARATIONS, OF_SPECIFICATIONS, ORDER, VERDICT

KEYWORDS = (*DECLARATIONS, "define")
_FIRST_WORD = re.compile(rf"([{BLANK}]*+)(\w*+)")
_REMARK = re.compile(rf"[{BLANK}]*+(?:warning|hint):")
_WORDS = re.compile(rf"[^#=]*+=[{BLANK}]*+\{{")
_EMPTY = re.compile(rf"[{BLANK}]*+(?:[#＃]|$)")


@dataclass
class Statement:
    """Its lines are joined, so the columns of its tokens are right only on the first of them."""

    keyword: str
    """Empty for a rule."""
    number: int
    text: str
    tokens: list[Token] = field(default_factory=list)
    """Without an end token. `domain` and `type` have none: a domain's name is not made of them."""
    more: list[tuple[int, int]] = field(default_factory=list)
    """The number of each further line, and its offset in `text`."""
    block: list[tuple[int, str]] = field(default_factory=list)
    """The numbered lines that are indented under a `domain` or a `type`."""

    def extend(self, number: int, text: str, tokens: list[Token]) -> None:
        offset = len(self.text) + 1
        self.more.append((number, offset))
        self.text += f" {text}"
        self.tokens += (t._replace(line=self.number, column=t.column + offset) for t in tokens)

    def cursor(self) -> Cursor:
        return Cursor([*self.tokens, Token("end", "", self.number, len(self.text) + 1)])

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """An error from inside gets the line and the column that it has in the file."""
        try:
            yield
        except InputError as error:
            if error.file is not None or error.line not in (None, self.number):
                raise
            line, column = self.number, error.column or indent_of(self.text) + 1
            if passed := [pair for pair in self.more if pair[1] < column]:
                line, column = passed[-1][0], column - passed[-1][1]
            raise InputError(error.cause, error.hint, None, line, column) from None


def indent_of(line: str) -> int:
    return len(_first_word(line)[1])


def statements_in(text: str) -> list[Statement]:
    """One goes on while a bracket is open, and a rule also on a line that starts with an action."""
    found: list[Statement] = []
    opened: list[Token] = []
    for number, line in _machine_lines(text):
        word, last = _keyword(line), found[-1] if found else None
        if last and last.keyword in ("domain", "type") and _is_under(last, line, word):
            last.block.append((number, line))
            continue
        if not opened and (word == "domain" or (word == "type" and not _WORDS.match(line))):
            found.append(Statement(word, number, line))
            continue
        *tokens, end = tokenize(line, number, comments=True)
        line = line[: end.column - 1]
        acts = word in ACTIONS or tokens[0].kind in ("&", "|")
        if last and (opened or (acts and not last.keyword)):
            last.extend(number, line, tokens)
        elif word in KEYWORDS or (tokens[1:] and tokens[1].kind == "->"):
            found.append(Statement(word if word in KEYWORDS else "", number, line, tokens))
        else:
            raise _unknown(*tokens, end)
        for token in tokens:
            if token.kind in ("(", "{"):
                opened.append(token)
            elif token.kind in (")", "}") and opened:
                opened.pop()
    if opened:
        closing = ")" if opened[0].kind == "(" else "}"
        raise opened[0].error(f"this {opened[0]} is never closed", f"add the missing '{closing}'")
    return found


def _first_word(line: str) -> re.Match[str]:
    match = _FIRST_WORD.match(line)
    assert match, "both of its parts may be empty"
    return match


def _keyword(line: str) -> str:
    """The first word, unless it is the name of a state."""
    return "" if ARROW_LINE.match(line) else fold(_first_word(line)[2])


def _is_under(head: Statement, line: str, word: str) -> bool:
    starts = word in ("over", "labels")
    return (starts or bool(head.block)) and indent_of(line) > indent_of(head.text)


def _machine_lines(text: str) -> Iterator[tuple[int, str]]:
    """The sentences after a verdict end at an empty line, or where a statement starts."""
    verdict, in_answer, started = "", False, False
    for number, line in enumerate(text.split("\n"), 1):
        if _EMPTY.match(line) or _REMARK.match(line):
            in_answer &= bool(line.strip())
        elif not started and VERDICT.match(line):
            verdict, in_answer = verdict or line.strip(), True
            if verdict in ("UNREALIZABLE", "UNKNOWN", "VERIFIED", "VIOLATED"):
                cause = f"this answer has no transducer: its verdict is {verdict}"
                raise InputError(cause, None, None, number, indent_of(line) + 1)
        elif not in_answer or ARROW_LINE.match(line) or _first_word(line)[2] in KEYWORDS:
            in_answer, started = False, True
            yield number, line


def _unknown(first: Token, second: Token, *rest: Token) -> InputError:
    form = "a rule is 'p -> q if GUARD', or 'p -> q else', and then its actions"
    if first.word in OF_SPECIFICATIONS:
        return first.error(f"a transducer has no {first} line", ORDER)
    if first.text in ("/", "%", "-"):
        return first.error(f"unexpected {first}", "comments start with #")
    if first.word in (*ACTIONS, "if", "else"):
        return first.error(f"{first} belongs to no rule", f"start the line with its states: {form}")
    meant = did_you_mean(first.text, (*KEYWORDS, *ACTIONS))
    if first.word == "states":
        meant = "states need no declaration: remove the line"
    if second.kind in ("-", ">", "<->") or (not meant and any(t.word == "if" for t in rest)):
        return second.error(f"expected '->' after the state {first}, found {second}", form)
    known = f"a line starts with a rule or with {', '.join(KEYWORDS)}"
    return first.error(f"unknown keyword {first}", meant or known)
