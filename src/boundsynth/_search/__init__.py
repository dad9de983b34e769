"""The searches that tie automata, encodings, the game and the checker together."""
