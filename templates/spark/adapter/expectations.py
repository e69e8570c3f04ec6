"""Expectations and declared schemas. A row violates a rule that is false or null."""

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


def conformed(rows, table, ddl):
    """Rows in a declared schema. Spark itself takes one only if it is theirs exactly."""
    fields = rows.sparkSession._parse_ddl(ddl).fields
    present = {name.lower() for name in rows.columns}
    if extra := sorted(present - {field.name.lower() for field in fields}):
        sys.exit(f"The table_schema of `{table}` lacks the columns {', '.join(extra)}")

    def column(field):
        reference = "`" + field.name.replace("`", "``") + "`"
        value = F.col(reference) if field.name.lower() in present else F.lit(None)
        if not field.nullable:
            problem = f"`{field.name}` of `{table}` is NOT NULL, but a row has no value"
            value = F.coalesce(value, F.raise_error(problem))
        return value.cast(field.dataType).alias(field.name)

    return rows.select([column(field) for field in fields])
