"""A domain's definition as indented lines, so that a printed transducer needs no other file."""

from __future__ import annotations

import json
import re
from collections.abc import Sequence
from typing import Any

from .._logic.text.printing import format_name


def domain_name(name: str) -> str:
    """In quotes, unless it is one word that can start no comment, range or set of words."""
    return name if re.fullmatch(r"[\w^+()]+(?:-\w+)*", name) else json.dumps(name)


def definition_lines(stored: Any, labels: Sequence[str]) -> list[str]:
    """What goes under the name of a domain, given its stored form."""
    lines = [f"labels {' '.join(map(format_name, labels))}"] if labels else []
    if isinstance(stored, dict) and "over" in stored:
        over = stored["over"]
        lines.append(f"over {domain_name(over['name'] if isinstance(over, dict) else over)}")
        lines += definition_lines(over, stored.get("labels", ()))
        lines.append(f"fields {' '.join(stored['fields'])}")
        lines += [f"universe {stored['universe']}"] * (stored["universe"] != "true")
        for kind in ("constant", "predicate"):
            lines += (f"{kind} {head} := {body}" for head, body in stored[f"{kind}s"].items())
    return [f"    {line}" for line in lines]
