import sys

import pytest

from boundsynth._cli import run


@pytest.fixture
def command(capsys, monkeypatch):
    """The command in this process, without matplotlib. It gives the exit code and both streams."""
    monkeypatch.setitem(sys.modules, "boundsynth._bench.plots", None)

    def call(*arguments):
        return (run([str(argument) for argument in arguments]), *capsys.readouterr())

    return call


@pytest.fixture
def read_in_process(monkeypatch):
    """Spares each test the start of the worker that reads the specifications."""
    from boundsynth._bench import preflight
    from boundsynth._runtime.log import Log
    from boundsynth._supervise import Findings

    def supervise(jobs, limits):
        findings = Findings()
        preflight.read_all(Log(findings.reports.__setitem__), *jobs[0][2:])
        return findings

    monkeypatch.setattr(preflight, "supervise", supervise)
