import type {
  FormatRead,
  FunctionRead,
  MetadataColumn,
  Options,
  PythonSymbol,
  Query,
  Read,
  SparkType,
  Step,
  StructField,
  TableRead,
} from "../model/query.ts";
import { type Code, call, chain, dictionary, flatOf, INDENT, labelled, list, printed, surelyFits } from "./layout.ts";
import { literal, stringLiteral, verbatim } from "./literal.ts";
import { sqlCall } from "./prose.ts";
import type { Scope } from "./scope.ts";
import { expressionSnippet } from "./snippet.ts";

const BETWEEN_COLUMNS = /(?<=, )(?=[A-Za-z_`]\S* )/;

/** A function's statements, down to its `return`. */
export function queryBody({ read, steps }: Query, scope: Scope): string {
  return steps.length === 0
    ? readStatements(read, "return ", scope)
    : readStatements(read, "df = ", scope) + stepsBody(steps, scope);
}

/** Statements that change `df`, and return it. */
export function stepsBody(steps: Step[], scope: Scope): string {
  let body = "";
  for (const step of steps) body += stepStatements(step, scope);
  return `${body}${INDENT}return df\n`;
}

export function statement(lead: string, code: Code): string {
  return `${printed(code, INDENT, lead)}\n`;
}

/** A list of columns and their types, with a line for each if it is long. */
export function ddlLiteral(ddl: string): Code {
  return stringLiteral(ddl, BETWEEN_COLUMNS);
}

/** The format name of a user's `DataSource`, which this also registers. */
export function customFormat(source: { dataSource: PythonSymbol; format: string | undefined }, scope: Scope): Code {
  const className = scope.dataSource(source.dataSource);
  return source.format === undefined ? `${className}.name()` : stringLiteral(source.format);
}

type Method = [name: string, ...args: Code[]];

function readStatements(read: Read, lead: string, scope: Scope): string {
  switch (read.kind) {
    case "sql":
      return statement(lead, sqlCall(read.sql));
    case "function":
      return statement(lead, functionCall(read, scope));
    case "table":
      return readerStatements(read, [...optionMethods(read.options), ["table", stringLiteral(read.name)]], lead, scope);
    case "format":
      return readerStatements(read, formatMethods(read, scope), lead, scope);
  }
}

function readerOf({ streaming }: TableRead | FormatRead): string {
  return streaming ? "spark.readStream" : "spark.read";
}

function readerStatements(read: TableRead | FormatRead, methods: Method[], lead: string, scope: Scope): string {
  const calls = methods.map(([name, ...args], index) => call(`${index === 0 ? readerOf(read) : ""}.${name}`, args));
  const [first, second] = calls as [Code, Code?];
  if (second === undefined) return statement(lead, first);
  const whole = chain(calls);
  if (calls.length > 2 || (whole.flat !== undefined && surelyFits(INDENT + lead + whole.flat)))
    return statement(lead, whole);
  const reader = scope.local("reader");
  return statement(`${reader} = `, first) + statement(lead, labelled(reader, second));
}

function optionMethods(options: Options | undefined): Method[] {
  return [...(options ?? [])].map(([key, value]) => [
    "option",
    verbatim(key),
    key === "cloudFiles.schemaHints" && typeof value === "string" ? ddlLiteral(value) : literal(value),
  ]);
}

function formatMethods(read: FormatRead, scope: Scope): Method[] {
  const { schema, path } = read;
  const methods: Method[] = [["format", read.source === "custom" ? customFormat(read, scope) : verbatim(read.source)]];
  if (schema !== undefined)
    methods.push(["schema", typeof schema === "string" ? ddlLiteral(schema) : structType(schema, scope)]);
  return [...methods, ...optionMethods(read.options), path === undefined ? ["load"] : ["load", stringLiteral(path)]];
}

function functionCall(read: FunctionRead, scope: Scope): Code {
  const frames = read.inputs.map((input) => call(`${readerOf(input)}.table`, [stringLiteral(input.name)]));
  const inputs = frames.length > 1 ? [list(frames)] : frames;
  return call(scope.imported(read.function), [...inputs, "spark", literal(read.parameters)]);
}

function structType(fields: StructField[], scope: Scope): Code {
  const printedFields = fields.map(({ name, type, nullable, comment }) => {
    const metadata = comment ? [dictionary([['"comment"', verbatim(comment)]])] : [];
    return call(scope.sparkType("StructField"), [
      verbatim(name),
      dataType(type, scope),
      literal(nullable),
      ...metadata,
    ]);
  });
  return call(scope.sparkType("StructType"), [list(printedFields)]);
}

function dataType(type: SparkType, scope: Scope): Code {
  switch (type.kind) {
    case "simple":
      return call(scope.sparkType(type.className), []);
    case "decimal":
      return call(scope.sparkType("DecimalType"), [literal(type.precision), literal(type.scale)]);
    case "array":
      return call(scope.sparkType("ArrayType"), [dataType(type.element, scope)]);
    case "map":
      return call(scope.sparkType("MapType"), [dataType(type.key, scope), dataType(type.value, scope)]);
    case "struct":
      return structType(type.fields, scope);
  }
}

function change(method: string, args: Code[]): string {
  return statement("df = ", call(`df.${method}`, args));
}

function stepStatements(step: Step, scope: Scope): string {
  switch (step.kind) {
    case "where":
      return change("where", [stringLiteral(step.condition)]);
    case "select":
      return selectStatements(step.columns, step.ifPresent ?? [], scope);
    case "rename":
      return change("withColumnRenamed", [stringLiteral(step.from), stringLiteral(step.to)]);
    case "cast":
      return castStatements(step, scope);
    case "metadata":
      return metadataStatements(step.columns, step.together);
    case "require_column": {
      const failure = printed(call("ValueError", [verbatim(step.message)]), INDENT + INDENT, "raise ");
      return `${INDENT}if ${verbatim(step.column)} not in df.columns:\n${failure}\n`;
    }
  }
}

function selectStatements(columns: string[], ifPresent: string[], scope: Scope): string {
  const listed = columns.map((column) => stringLiteral(column));
  if (ifPresent.length === 0) return change("select", listed);
  const [optional, present] = [scope.local("optional"), scope.local("present")];
  return (
    statement(`${optional} = `, literal(ifPresent)) +
    statement(`${present} = `, `[name for name in ${optional} if name in df.columns]`) +
    change("select", [...listed, `*${present}`])
  );
}

function castStatements({ column, reference, type }: Extract<Step, { kind: "cast" }>, scope: Scope): string {
  const source = call(scope.sparkFunction("col"), [stringLiteral(reference)]);
  const cast = call(".cast", [stringLiteral(type)]);
  const [sourceText, castText] = [flatOf(source), flatOf(cast)];
  if (sourceText && castText && surelyFits(`${INDENT}${INDENT}${sourceText}${castText},`)) {
    return change("withColumn", [stringLiteral(column), sourceText + castText]);
  }
  const name = scope.local("column");
  return statement(`${name} = `, source) + change("withColumn", [stringLiteral(column), labelled(name, cast)]);
}

function metadataStatements(columns: MetadataColumn[], together: boolean): string {
  const pairs = columns.map(({ name, expression }): [string, Code] => [verbatim(name), expressionSnippet(expression)]);
  if (together && pairs.length > 0) return change("withColumns", [dictionary(pairs)]);
  return pairs.map((pair) => change("withColumn", pair)).join("");
}
