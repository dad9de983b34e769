"""The numbers that steer the rules engine. They can cost a machine, but never an answer.

A *step* is one propagation of the SAT solver. A core makes about four million a second.
"""

# What other work costs, in steps. If one is far too low, a budget lasts far longer than it says.

STEPS_PER_CLAUSE = 25
"""Making a clause in Python."""
STEPS_PER_CANDIDATE = 4000
"""Reading a program from a model, and preparing its check."""
STEPS_PER_CHECK = 40
"""One step of the checker."""
STEPS_PER_ROUND = 1500
"""Finding values for one round of a counterexample. On a chain of 10,000 states that is most of the
work."""

# Budgets

SLICE_STEPS = 150_000
"""One turn of a template. The choice between engines is no more prompt than this."""
CONFLICTS = 400
"""One call of the solver, after which the budget is looked at again."""
CHECKER_STEPS = 400_000
"""The checker's own steps on one candidate. A template with harder candidates is given up."""
CONTROL_STEPS = 1_000_000
"""For estimating the states that control alone needs, which spares the templates with fewer."""
SHORTENING_STEPS = 2_000_000
"""How long a shorter program is awaited after the last one. The answer is late by that much.
It also bounds the checks that drop what a correct program can do without."""
WAITS = 3
"""Shortening ends after this many waits in all, even if each has brought a shorter program."""
SHORTEST_STEPS = 60_000_000
"""All of `shortest`, whose user has asked to wait."""

# Which templates there are

LINES = (1, 2, 3, 4, 6, 9)
"""The rules of a state. Each template holds the programs of those before it, so gaps lose none."""
CONTROL_LINES = 6
"""The same in the one template that estimates the states for control."""
MOST_STATES = 12
MOST_REGISTERS = 16
"""The solver does not fill in larger templates within any of the budgets."""
SPARE_REGISTERS = 3
USUAL_REGISTERS = 6
"""A template has at most that many more registers than the specification, or else this many."""

# How they share the time

NESTING_EXPONENT = 1.5
"""A template's share is divided by this power of the number of open templates within it. Above 1,
the shares have a bounded sum."""

# What is learnt from counterexamples. Whatever is left out, the checker finds again.

FORALL_CHOICES = 40
"""The values of the `forall` names that are followed along a word, besides the checker's own."""
MOST_CONFIGURATIONS = 400
"""The runs of the specification that are followed through one round."""
MOST_CUBES = 2000
"""The cubes of one guard over the output signals. Each is a clause in every round."""
