"""From LTL to Büchi automata whose labels are decision diagrams over the leaves of guards."""

from .automaton import Automaton, Edge
from .translator import Translator

__all__ = ["Automaton", "Edge", "Translator"]
