"""Set up `.venv` if need be, then run the tests. Arguments go to pytest."""

import os
import sys

from environment import ROOT, prepare, run_module

prepare("test")
os.chdir(ROOT)
run_module("pytest", "-q", "-n", "auto", "--maxprocesses", "4", *sys.argv[1:])
