"""Dataclasses whose methods are compiled late behave like any other."""

import dataclasses
import inspect
import sys
import types

import pytest

from boundsynth._base import late_methods

CLASSES = '''
from dataclasses import dataclass, field

@dataclass(frozen=True, order=True, slots=SLOTS)
class Point:
    """It has a docstring, or `dataclass` would look at `__init__` to make one."""
    x: int
    y: tuple = field(default_factory=tuple)

@dataclass(frozen=True, slots=SLOTS)
class Named(Point):
    name: str = "p"

class Plain(Point):
    pass
'''


def _behaviour(monkeypatch, slots):
    module = types.ModuleType("boundsynth.made_up")
    monkeypatch.setitem(sys.modules, module.__name__, module)
    module.SLOTS = slots
    exec(CLASSES, vars(module))
    waiting = isinstance(vars(module.Point)["__eq__"], late_methods._LateMethod)
    seen = []
    for kind in (module.Plain, module.Named, module.Point):
        one, two = kind(1), kind(x=2, y=(3,))
        with pytest.raises(dataclasses.FrozenInstanceError):
            one.x = 5
        with pytest.raises(dataclasses.FrozenInstanceError):
            del one.x
        seen += [repr(two), hash(two), one == kind(1), one != two, one < two]
        seen += [dataclasses.replace(two, x=1, y=()) == one, str(inspect.signature(kind))]
        seen += [kind.__init__.__qualname__, type(vars(module.Point)["__eq__"])]
    return waiting, seen


@pytest.mark.skipif(sys.version_info >= (3, 13), reason="Python compiles all methods at once")
@pytest.mark.parametrize("slots", [False, True])
def test_late_methods_do_what_the_others_do(monkeypatch, slots):
    current = dataclasses._create_fn
    monkeypatch.setattr(dataclasses, "_create_fn", getattr(current, "args", [current])[0])
    waiting, expected = _behaviour(monkeypatch, slots)
    assert not waiting
    late_methods.install()
    assert _behaviour(monkeypatch, slots) == (True, expected)
