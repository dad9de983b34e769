"""`--realizability` where the winning strategy has far too many states to list."""

import json

CLIENTS = range(9)
ARBITER = "\n".join(
    [
        "inputs " + " ".join(f"r{i}" for i in CLIENTS),
        "outputs " + " ".join(f"g{i}" for i in CLIENTS),
        *(f"guarantee G !(g{i} & g{j})" for i in CLIENTS for j in range(i)),
        *(f"guarantee G (r{i} -> F g{i})" for i in CLIENTS),
        *(f"guarantee (!g{i} W r{i}) & G (g{i} -> X (!g{i} W r{i}))" for i in CLIENTS),
    ]
)


def test_the_verdict_comes_without_a_machine(command, tmp_path):
    (tmp_path / "arbiter.ura").write_text(ARBITER, encoding="utf-8")
    done = command("arbiter.ura", "--realizability", "--syntcomp")
    assert (done.returncode, done.stdout) == (0, "REALIZABLE\n")
    answer = json.loads(command("arbiter.ura", "--realizability", "--json").stdout)
    fields = [answer[name] for name in ("verdict", "exists", "transducer", "minimal", "reason")]
    assert fields == ["realizable", True, None, False, None]
