"""Users' names as identifiers of C, and in its comments."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable

# C23, then C++23, then macros of common headers and compilers.
_RESERVED_WORDS = """
    alignas alignof asm auto bool break case char const constexpr continue default do double else
    enum extern false float for goto if inline int long nullptr register restrict return short
    signed sizeof static static_assert struct switch thread_local true typedef typeof typeof_unqual
    union unsigned void volatile while

    and and_eq bitand bitor catch char8_t char16_t char32_t class co_await co_return co_yield compl
    concept const_cast consteval constinit decltype delete dynamic_cast explicit export friend
    mutable namespace new noexcept not not_eq operator or or_eq private protected public
    reinterpret_cast requires static_cast template this throw try typeid typename using virtual
    wchar_t xor xor_eq

    EOF I NULL complex errno i386 linux noreturn stderr stdin stdout unix
"""
_RESERVED = frozenset(_RESERVED_WORDS.split())
_OF_STDINT = re.compile(
    r"u?int\w*_t|U?INT\w*_(?:MAX|MIN|WIDTH|C)|(?:SIZE|PTRDIFF|SIG_ATOMIC|WCHAR|WINT)_(?:M..|WIDTH)"
)


class CNames:
    """Distinct identifiers of one scope."""

    def __init__(self, taken: Iterable[str] = ()) -> None:
        self._taken = set(taken)

    def claim(self, wish: str) -> str:
        name = re.sub(r"[^\x00-\x7f]", lambda match: f"_u{ord(match[0]):04x}", wish)
        name = re.sub(r"\W", "_", name)
        # A leading underscore is left to the compiler.
        name = name if name[:1].isalpha() else f"x{name}"
        while name in self._taken or name in _RESERVED or _OF_STDINT.fullmatch(name):
            name += "_"
        self._taken.add(name)
        return name

    def claim_all(self, wishes: Iterable[str]) -> dict[str, str]:
        """Those that are identifiers already have first call."""
        order = sorted(wishes, key=lambda name: CNames().claim(name) != name)
        return {name: self.claim(name) for name in order}


def quoted(text: str) -> str:
    """In quotes, with nothing that could open or close a comment, or be a trigraph."""
    return json.dumps(text).replace("*", "\\u002a").replace("?", "\\u003f")
