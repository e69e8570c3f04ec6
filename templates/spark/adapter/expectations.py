"""Expectations as filters. A row violates one whose condition is false or null."""

import sys

from pyspark.sql import functions as F

OUTCOMES = {"warn": "kept", "drop": "dropped", "fail": "failed"}


def expect(action, rules):
    def decorate(function):
        held = vars(function).setdefault("expectations", [])
        held += [(action, name, condition) for name, condition in rules.items()]
        return function

    return decorate


def checked(rows, dataset, function):
    rules = getattr(function, "expectations", [])
    if not rules:
        return rows
    holds = [F.coalesce(F.expr(condition), F.lit(False)) for _, _, condition in rules]
    for (action, name, _), verdict in zip(rules, holds):
        if action == "fail":
            problem = F.lit(f"Expectation `{name}` of `{dataset}` failed on the row ")
            failure = F.raise_error(F.concat(problem, F.struct("*").cast("string")))
            rows = rows.where(F.when(verdict, True).otherwise(failure))
    rows = rows.where(reporter(dataset, rules)(*holds))
    for (action, _, _), verdict in zip(rules, holds):
        if action == "drop":
            rows = rows.where(verdict)
    return rows


def reporter(dataset, rules):
    """A condition that is always true, and counts violations to the executor's log."""
    labels = [(name, OUTCOMES[action]) for action, name, _ in rules]

    def report(*verdicts):
        import pyarrow

        for (name, outcome), holds in zip(labels, verdicts):
            if holds.false_count:
                counts = f"{holds.false_count} of {len(holds)} rows violate it"
                line = f"Expectation `{name}` of `{dataset}`: {counts} ({outcome})\n"
                sys.stderr.write(line)
                sys.stderr.flush()
        return pyarrow.repeat(True, len(verdicts[0]))

    # Spark moves no later filter ahead of this one, so every row meets every rule.
    return F.arrow_udf(report, "boolean").asNondeterministic()
