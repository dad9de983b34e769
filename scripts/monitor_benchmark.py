"""Times `boundsynth monitor` on a long log of the README's cache, and beside Reelay.

    python3 scripts/monitor_benchmark.py [--rounds N] [--keys N] [cache | reelay]

It needs boundsynth installed, and for the comparison Reelay too. Times are CPU seconds.
"""

import argparse
import csv
import random
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import boundsynth

CACHE = Path(__file__).parent.parent / "examples" / "controllers" / "cache2.ura"


def cache_rounds(rng, keys):
    """A correct cache that never evicts, so the monitor must remember every key."""
    stored = {}
    while True:
        key = rng.randrange(keys)
        if rng.random() < 0.5:
            stored[key] = value = rng.randrange(10**9)
            yield {"op": "put", "key": key, "value": value, "hit": False, "result": 0}
        else:
            found = {"hit": key in stored, "result": stored.get(key, 0)}
            yield {"op": "get", "key": key, "value": 0, **found}


def lock_rounds(rng, keys):
    held = set()
    while True:
        lock = rng.randrange(keys)
        yield {"op": "release" if lock in held else "acquire", "lock": lock}
        held ^= {lock}


def access_rounds(rng, keys):
    users, files, user, file = set(), set(), None, None
    while True:
        op = rng.choice(["user", "file", "access"])
        if op == "access" and user in users and file in files:
            yield {"op": op, "user": user, "file": file}
        elif op == "user":
            users ^= {user := rng.randrange(keys)}
            yield {"op": "login" if user in users else "logout", "user": user, "file": 0}
        else:
            files ^= {file := rng.randrange(keys)}
            yield {"op": "open" if file in files else "close", "user": 0, "file": file}


PROPERTIES = {
    "A hit gives the latest value": (
        cache_rounds,
        """domain eq
        inputs op: {put, get}, key: data, value: data
        outputs hit, result: data
        forall k v
        define written = op = put & key = k
        guarantee G (hit & key = k & result = v -> (!written S (written & value = v)))""",
        "forall[k, v]. ({hit: true, key: *k, result: *v} implies "
        "((not {op: put, key: *k}) since {op: put, key: *k, value: *v}))",
    ),
    "Only a held lock is released": (
        lock_rounds,
        """domain eq
        inputs op: {acquire, release}, lock: data
        forall l
        define released = op = release & lock = l
        guarantee G (released -> Y (!released S (op = acquire & lock = l)))""",
        "forall[l]. ({op: release, lock: *l} implies "
        "pre((not {op: release, lock: *l}) since {op: acquire, lock: *l}))",
    ),
    "Access needs a login and an open file": (
        access_rounds,
        """domain eq
        inputs op: {login, logout, open, close, access}, user: data, file: data
        forall u f
        define present = !(op = logout & user = u) S (op = login & user = u)
        define opened = !(op = close & file = f) S (op = open & file = f)
        guarantee G (op = access & user = u & file = f -> present & opened)""",
        "forall[u, f]. ({op: access, user: *u, file: *f} implies "
        "(((not {op: logout, user: *u}) since {op: login, user: *u}) and "
        "((not {op: close, file: *f}) since {op: open, file: *f})))",
    ),
}
"""For each: a correct log, our specification, and Reelay's."""


def as_text(each):
    """Reelay's quantifiers range over strings."""
    return {name: v if isinstance(v, bool) else str(v) for name, v in each.items()}


def ours(text, log):
    """The first round that breaks the property, if one does."""
    send = boundsynth.parse(text).monitor().send
    return next((n for n, each in enumerate(log, 1) if send(each) == "violated"), None)


def reelays(pattern, log):
    import reelay

    update = reelay.discrete_timed_monitor(pattern=pattern, condense=False).update
    return next((n for n, each in enumerate(log, 1) if not update(each)["value"]), None)


def time_cache(rounds, keys):
    """The whole command, on a CSV file."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "log.csv")
        with path.open("w", newline="") as file:
            writer = csv.DictWriter(file, ["op", "key", "value", "hit", "result"])
            writer.writeheader()
            log = cache_rounds(random.Random(0), keys)
            writer.writerows(next(log) for _ in range(rounds))
        started = time.monotonic()
        subprocess.run([sys.executable, "-m", "boundsynth", "monitor", CACHE, path], check=True)
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    print(
        f"{rounds:,} rounds, {keys:,} keys: {time.monotonic() - started:.1f} s, "
        f"{used.ru_utime + used.ru_stime:.1f} s of CPU, {used.ru_maxrss // 1024} MB"
    )


def compare(rounds, keys):
    """Both through their Python interfaces, on the same dictionaries."""
    print(f"| {rounds:,} rounds, {keys:,} keys | boundsynth | Reelay |\n|---|--:|--:|")
    for title, (generate, text, pattern) in PROPERTIES.items():
        source = generate(random.Random(0), keys)
        log, times = [as_text(next(source)) for _ in range(rounds)], []
        for tool, stated in ((ours, text), (reelays, pattern)):
            started = time.process_time()
            if (broken := tool(stated, log)) is not None:
                sys.exit(f"{tool.__name__}: round {broken} of a correct log breaks '{title}'")
            times.append(f"{time.process_time() - started:.1f} s")
        print(f"| {title} | {' | '.join(times)} |", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.split("\n")[0])
    parser.add_argument("what", nargs="?", choices=["cache", "reelay"], default="cache")
    parser.add_argument("--rounds", type=int, default=1_000_000)
    parser.add_argument("--keys", type=int, default=100_000)
    given = parser.parse_args()
    (time_cache if given.what == "cache" else compare)(given.rounds, given.keys)
