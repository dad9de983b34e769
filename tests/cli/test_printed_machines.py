"""The printed form goes wherever a transducer does."""

import json

from harness import ROOT

import boundsynth


def test_the_commands_read_what_synthesis_printed(tmp_path, command):
    spec = str(ROOT / "examples" / "domains" / "booking_intervals.ura")
    (tmp_path / "m.txt").write_text(command(spec).stdout)
    assert command("verify", spec, "m.txt").stdout.startswith("VERIFIED")
    rounds = json.loads(command("simulate", "--json", "m.txt", "(1,3)", "(2,4)").stdout)["rounds"]
    assert [each["outputs"] for each in rounds] == [["accept"], ["clash"]]
    assert command("export", "m.txt", "-o", "m.dot", "-o", "m.json").returncode == 0
    stored, printed = (boundsynth.load_transducer(tmp_path / name) for name in ("m.json", "m.txt"))
    assert stored.to_json() == printed.to_json()
    assert "↑r1" in (tmp_path / "m.dot").read_text()
