"""The model checker. It shares nothing with the encodings or with their automaton."""
