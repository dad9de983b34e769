"""Both ways to start workers keep the same promises."""

import os
import signal
import socket
import sys
import time

import psutil
import pytest

from boundsynth import InputError, InternalError
from boundsynth._runtime import system
from boundsynth._runtime.launchers import sharing
from boundsynth._runtime.limits import limits_of
from boundsynth._runtime.messages import Job
from boundsynth._runtime.supervise import Stopped, collect, supervise, within

posix = pytest.mark.skipif(sys.platform == "win32", reason="uses POSIX signals")
forking = pytest.mark.skipif(not system.can_fork(), reason="needs fork")


@pytest.fixture(params=["as it is", "without POSIX"])
def platform(request, monkeypatch):
    """The second takes from this process all that Windows lacks. No process may be left."""
    if request.param == "without POSIX":
        for name in ("fork", "setsid", "killpg", "nice", "sysconf"):
            monkeypatch.delattr(os, name, raising=False)
        monkeypatch.delattr(signal, "pthread_sigmask", raising=False)
        monkeypatch.delattr(socket, "send_fds", raising=False)
    before = set(psutil.Process().children(recursive=True))
    yield
    assert set(psutil.Process().children(recursive=True)) <= before


def sleeper():
    """Local functions travel by value, so workers need not import this file."""

    def sleep(log, megabytes=0):
        held = b"x" * (megabytes << 20)
        log.report((os.getpid(), len(held)))
        time.sleep(600)

    return sleep


class Scripted:
    """A plan whose jobs are known by their names."""

    def __init__(self, jobs, hear):
        self.jobs, self.hear, self.ended = jobs, hear, []

    def wanted(self):
        return [job.name for job in self.jobs(self.ended)]

    def job(self, name):
        return next(job for job in self.jobs(self.ended) if job.name == name)

    def receive(self, name, report):
        self.hear(report)

    def note_end(self, name):
        self.ended.append(name)


def test_results_errors_and_large_messages_pass(platform):
    def refuse():
        raise InputError("no", "try again", "file", 3)

    limits = limits_of(60, None)
    with sharing(limits):
        assert within(limits, bytes.upper, b"ab" * 10**6) == b"AB" * 10**6
        with pytest.raises(InputError, match="file:3: no"):
            within(limits, refuse)
        with pytest.raises(InternalError, match="SystemExit"):
            within(limits, sys.exit, 0)
        with pytest.raises(InternalError, match="exit status 5"):
            within(limits, os._exit, 5)


def test_a_time_limit_stops_a_worker_that_has_hardly_started(platform):
    with pytest.raises(Stopped) as stop:
        within(limits_of(0.001, None), time.sleep, 600)
    assert stop.value.reason == "timeout"


def test_when_one_job_outgrows_the_memory_the_others_go_on(platform):
    def wanted(ended):
        if "large" in ended:
            return [] if "later" in ended else [small, Job("later", lambda log: log.report("done"))]
        return [small, Job("large", sleeper(), 200)]

    small, reports, lines = Job("small", sleeper()).yielding(5), [], []
    plan = Scripted(wanted, reports.append)
    outcome = supervise(plan, limits_of(60, "150M"), lines.append)
    assert (outcome.reason, plan.ended, reports[-1]) == ("memory", ["large", "later"], "done")
    assert lines


@posix
@pytest.mark.parametrize(("by_kernel", "reason"), [(0, "interrupted"), (1, "memory")])
def test_a_killed_worker_is_out_of_memory_only_if_the_kernel_says_so(
    platform, monkeypatch, by_kernel, reason
):
    def kill(report):
        monkeypatch.setattr(system, "kernel_kills", lambda: by_kernel)
        os.kill(report[0], 9)

    monkeypatch.setattr(system, "kernel_kills", lambda: 0)
    plan = Scripted(lambda _: [Job("a", sleeper())], kill)
    assert supervise(plan, limits_of(60, None)).reason == reason


@forking
def test_workers_share_what_a_job_imports_and_the_supervisor_does_not():
    def look(log):
        log.report((os.getppid(), "tabnanny" in sys.modules))

    limits, jobs = limits_of(60, None), [Job("a", look), Job("b", look).importing("tabnanny")]
    with sharing(limits):
        seen = [collect(job, limits)[0][0] for job in (*jobs, jobs[0])]
    parent = seen[0][0]
    assert seen == [(parent, False), (parent, True), (parent, True)]
    assert parent != os.getpid() and "tabnanny" not in sys.modules


@forking
def test_a_killed_forkserver_interrupts_the_next_job():
    limits = limits_of(60, None)
    with sharing(limits):
        os.kill(within(limits, os.getppid), 9)
        with pytest.raises(Stopped) as stop:
            within(limits, time.sleep, 600)
    assert stop.value.reason == "interrupted"


def test_memory_is_measured_alike_without_proc_and_sysconf(monkeypatch):
    def missing(path):
        raise FileNotFoundError(path)

    resident = system.resident_memory(os.getpid())
    monkeypatch.setattr(system, "_text", missing)
    total = system.machine_memory()
    monkeypatch.delattr(os, "sysconf", raising=False)
    monkeypatch.delattr(os, "nice", raising=False)
    assert system.resident_memory(os.getpid()) == pytest.approx(resident, rel=0.2)
    assert system.machine_memory() == pytest.approx(total, rel=0.05)
    assert system.kernel_kills() == 0
    system.lower_priority(19)


@forking
def test_a_killed_worker_is_noticed_when_the_forkserver_is_gone_too():
    def kill(report):
        running.append(report[0])
        if len(running) == 2:
            os.kill(psutil.Process(report[0]).ppid(), 9)
            os.kill(report[0], 9)

    running, jobs = [], [Job("a", sleeper()), Job("b", sleeper())]
    assert supervise(Scripted(lambda _: jobs, kill), limits_of(60, None)).reason == "interrupted"
