"""What workers are asked to do. Each function imports its solvers once it is in its worker."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

from .._base.errors import InputError
from .._check.counterexample import Counterexample
from .._model.transducer import Transducer
from .._runtime.log import Reporter
from .._search.findings import Chosen, Finding
from .._search.problem import Problem

SEARCH_MODULES = ("boundsynth._engines.table.sizes", "pysat.solvers")
GAME_MODULES = ("boundsynth._engines.table.decide",)
PROGRAM_MODULES = ("boundsynth._engines.rules",)
KNOWLEDGE_MODULES = ("boundsynth._engines.knowledge",)
SYMBOLIC_MODULES = ("boundsynth._engines.symbolic.solve",)


def search_sizes(log: Reporter[Finding], problem: Problem) -> None:
    from .._engines.table.sizes import search_sizes
    from .._search.referee import Referee

    search_sizes(Referee(problem, log))


def decide(log: Reporter[Finding], problem: Problem) -> None:
    from .._engines.table.decide import decide
    from .._search.referee import Referee

    decide(Referee(problem, log))


def find_programs(
    log: Reporter[Finding], problem: Problem, budget: int, start: Transducer | None
) -> None:
    """A program with `least_states` states, or the shortest. It must beat `start`, if given."""
    from .._engines import rules
    from .._search.referee import Referee

    referee = Referee(problem, log)
    if start is not None:
        referee.vouch(start)
    if problem.shortest:
        rules.shortest(referee)
    else:
        rules.of_least_size(referee, budget)


def play_on_knowledge(
    log: Reporter[Finding], problem: Problem, first_k: int, last_k: int | None
) -> None:
    from .._engines.knowledge import find_and_bound
    from .._search.referee import Referee

    find_and_bound(Referee(problem, log), first_k, last_k)


def shorten(log: Reporter[Finding], problem: Problem, minimal: Transducer) -> None:
    from .._engines import rules
    from .._search.referee import Referee

    referee = Referee(problem, log)
    referee.vouch(minimal)
    rules.shortest(referee)


def settle(
    log: Reporter[Finding], problem: Problem, explain: bool, nodes: int | None, machine: bool
) -> None:
    """The symbolic engine. A machine is its last word only if it was found within `nodes`."""
    from .._engines.symbolic.solve import settle
    from .._search.referee import Referee

    referee = Referee(problem, log)
    settle(referee, explain, nodes, machine)
    if nodes and referee.standing.best:
        log.report(Chosen(referee.standing.best))


def on_table(
    log: Reporter[Finding],
    job: Callable[[Reporter[Finding], Problem], None],
    problem: Problem,
    beside_symbolic: bool,
) -> None:
    """Beside the symbolic engine, an automaton that is too large stops the table engine alone."""
    try:
        job(log, problem)
    except InputError as error:
        if beside_symbolic and error.file == problem.spec.name and problem.spec.is_deferred:
            raise MemoryError from None
        raise


@dataclass(frozen=True)
class Checked:
    """A given transducer is correct if there is no violation."""

    violation: Counterexample | None


def check(
    log: Reporter[Checked | Finding], problem: Problem, transducer: Transducer, minimal: bool
) -> None:
    """Check a given transducer, and then if asked search for smaller ones."""
    from .._model.wellformed import check_wellformed

    # Only a wide contract pays for importing the translation of formulas.
    if problem.spec.is_wide:
        from .._parts.checking import violation as violation_of
    else:
        from .._check.checker import violation as violation_of

    with log.stage("check"):
        check_wellformed(transducer)
        violation = violation_of(problem.spec, transducer, problem.options.switches)
    log.report(Checked(violation))
    if violation is not None and violation._loop_may_be_for_assumptions:
        from .._explain.bad_prefix import with_breaking_round

        # It is reported a second time, so that a limit that comes now leaves the verdict.
        log.report(Checked(with_breaking_round(violation)))
    if violation is None and minimal and len(transducer.states) > 1:
        search_sizes(log, replace(problem, max_states=len(transducer.states) - 1))


def constraints(problem: Problem, size: int) -> str:
    from .._engines.table.inspection import constraints

    return constraints(problem, size)


def automaton_files(problem: Problem, extensions: list[str]) -> list[str | bytes]:
    """The automaton for W^QF, as the content of a file in each format."""
    from .._engines.table.inspection import labelled_automaton
    from .._export import render

    labelled = labelled_automaton(problem)
    return [render(labelled, extension) for extension in extensions]
