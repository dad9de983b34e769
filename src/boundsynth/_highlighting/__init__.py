"""Syntax highlighting for `.ura` files: a TextMate grammar, and a Pygments lexer made from it."""
