"""The universal co-Büchi automaton for W^QF: alphabet, product, monitor, reductions."""
