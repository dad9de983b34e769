"""C source files."""
