"""Register-bounded synthesis."""
