"""The options of ltlsynt and Strix that boundsynth does not take, each with what to do instead."""

from __future__ import annotations

from .._base.errors import InputError

_ENGINES = "leave it out: several engines run side by side, and --without NAMES switches some off"
_SIZE = "leave it out: the fewest states are the default, and --any-size takes the first machine"
_CIRCUIT = "use --aiger alone: there is one encoding, and the circuit is always simplified"
_GAME = "'boundsynth automaton SPEC --k 0' writes the automaton on which the game is played"
_FIGURES = "--json has the figures under \"stats\", and 'boundsynth bench' writes CSV"
_FORMATS = "use -H for HOA, --dot or --aiger without a value, or -o FILE with another extension"

_OF_LTLSYNT = {
    "--algo --bypass --decompose --polarity --global-equivalence --splittype": _ENGINES,
    "-x --extra-options": _ENGINES,
    "--simplify": _SIZE,
    "--aiger=": _CIRCUIT,
    "--print-pg --print-game-hoa": _GAME,
    "--csv --csv-with-formula --stats --format": _FIGURES,
    "--from-pgame": "give the HOA file as SPEC, as it was before its edges were split",
    "--lbt-input": "write the formula in infix notation, as 'ltlfilt --lbt-input' prints it",
    "--lenient": "put the name of an unusual signal in double quotes",
    "--dot= --hoaf= --lbtt --spin --name --check -8 --utf8": _FORMATS,
}
_OF_STRIX = {
    "-e --exploration --filter --scoring --onthefly --lookahead --simplification": _ENGINES,
    "-m --minimize": _SIZE,
    "-l --label --label-compression --reordering --compression --aiger-compression": _CIRCUIT,
    "--determinize": "leave it out: every machine is deterministic",
    "-t --trace": "use -v",
    "-V": "use --version",
}
_OF_BOTH = {
    "-d": "for ltlsynt's picture use --dot; Strix's determinisation is always done",
    "-s": f"for Strix's parity solver, {_ENGINES}; ltlsynt's never claims are not written",
}


def refusal(option: str) -> InputError | None:
    """The error for an option of theirs. One that ends in = was given a value."""
    tools = {"ltlsynt": _OF_LTLSYNT, "Strix": _OF_STRIX, "ltlsynt and Strix": _OF_BOTH}
    for tool, hints in tools.items():
        for options, hint in hints.items():
            if option in options.split():
                shown = option + "VALUE" * option.endswith("=")
                return InputError(f"{shown} is an option of {tool} that boundsynth lacks", hint)
    return None
