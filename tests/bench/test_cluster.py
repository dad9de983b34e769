import contextlib
import json
import shutil
import subprocess
import sys

import psutil
import pytest
from bench.laboratory import ECHO, ROOT, eventually, experiment, results, start_bench, tool

# Dask serves HTTP even without a dashboard, so that needs a loopback address as well.
LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@contextlib.contextmanager
def ending(process):
    with process:
        try:
            yield process
        finally:
            process.kill()


def dask(directory, role, *arguments):
    directory.mkdir()
    command = [sys.executable, "-m", f"distributed.cli.dask_{role}", *LOOPBACK, *arguments]
    return ending(subprocess.Popen(command, cwd=directory, stderr=subprocess.DEVNULL))


def address_in(path):
    with contextlib.suppress(OSError, ValueError):
        return json.loads(path.read_text())["address"]
    return None


def test_a_grid_completes_on_workers_without_its_files_although_one_is_killed(tmp_path):
    pytest.importorskip("distributed")
    home, log, gate = tmp_path / "home", tmp_path / "log", tmp_path / "gate"
    home.mkdir()
    log.touch()
    shutil.copy(ROOT / "encodings/closure.py", home)
    shutil.copy(ROOT / "examples/domains/lexicographic.domain", home)
    (home / "echo.ura").write_text(ECHO.replace("eq", "lexicographic.domain"))
    waits = (
        f"print(os.getppid(), file=open({str(log)!r}, 'a'), flush=True)\n"
        f"while not os.path.exists({str(gate)!r}): time.sleep(0.05)"
    )
    tools = [tool(name, f"{waits} # {name}") for name in "abc"]
    path = experiment(home, *tools, '[[configurations]]\nencoding = "closure.py"')

    with contextlib.ExitStack() as stack:
        stack.enter_context(dask(tmp_path / "s", "scheduler", "--port=0", "--scheduler-file=at"))
        address = eventually(lambda: address_in(tmp_path / "s/at"))
        bench = start_bench(path, "--scheduler", address, "-o", tmp_path / "grid.results")
        stack.enter_context(ending(bench))
        assert "4 to do" in bench.stderr.readline()
        shutil.rmtree(home)
        options = (address, "--nthreads=1", "--no-nanny", "--local-directory=.")
        workers = [stack.enter_context(dask(tmp_path / w, "worker", *options)) for w in "vw"]
        eventually(lambda: {str(w.pid) for w in workers} <= set(log.read_text().split()))
        for process in workers:
            assert {c.laddr.ip for c in psutil.Process(process.pid).net_connections()} == {
                "127.0.0.1"
            }
        workers[0].kill()
        workers[0].wait()
        gate.touch()
        assert bench.wait(60) == 0, bench.stderr.read()

    found = [(r["configuration"], r["outcome"], r["states"]) for r in results(tmp_path)]
    assert found == [(name, "solved", 1) for name in ("a", "b", "c", "closure")]
    assert len(log.read_text().split()) == 4


def test_without_dask_the_message_says_how_to_get_it(
    tmp_path, command, monkeypatch, read_in_process
):
    monkeypatch.setitem(sys.modules, "distributed", None)
    code, _, errors = command("bench", experiment(tmp_path), "--scheduler", "tcp://127.0.0.1:0")
    assert (code, "boundsynth[dask]" in errors) == (2, True)
