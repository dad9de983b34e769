"""Set up `.venv` if need be, then run the `boundsynth` command with the given arguments."""

import sys

from environment import prepare, run_module

prepare()
run_module("boundsynth", *sys.argv[1:])
