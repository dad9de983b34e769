"""Determinisation and the parity game. Nothing here knows about data."""
