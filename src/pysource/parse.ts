import { lazy } from "../data/collections.ts";
import { type Line, type SyntaxFault, scanPython, type Token } from "./scan.ts";

const parser = lazy(() => (require("@lezer/python") as typeof import("@lezer/python")).parser);

export type PythonTree = ReturnType<ReturnType<typeof parser>["parse"]>;

/** The tree may hold error nodes even without an `error`, where the grammar lags behind Python. */
export type ParsedPython = { tree: PythonTree; error?: SyntaxFault };

export function parsePython(text: string): ParsedPython {
  const tree = parser().parse(text);
  const { lines, error } = scanPython(text);
  return { tree, error: error ?? (firstDoubt(tree) === undefined ? undefined : confirmedFault(lines)) };
}

/** The grammar also takes Python 2's `print` statement. */
function firstDoubt(tree: PythonTree): number | undefined {
  const cursor = tree.cursor();
  do {
    if (cursor.type.isError) return cursor.from;
    if (cursor.name === "PrintStatement") return cursor.from;
  } while (cursor.next());
  return undefined;
}

/** Parses again, a row for each logical line, without the valid forms that the grammar is known to refuse. */
function confirmedFault(lines: Line[]): SyntaxFault | undefined {
  const rows = lines.map((line) => " ".repeat(line.indent) + plainWords(line.tokens).join(" "));
  let offset = firstDoubt(parser().parse(`${rows.join("\n")}\n`));
  if (offset === undefined) return undefined;
  let row = 0;
  while (row < rows.length - 1 && offset > (rows[row] as string).length) offset -= (rows[row++] as string).length + 1;
  const { indent, tokens } = lines[row] as Line;
  let column = indent;
  const index = plainWords(tokens).findIndex((word) => {
    column += word.length + 1;
    return column - 1 > offset;
  });
  const { start, end, text } = (tokens[index] ?? tokens.at(-1)) as Token;
  if (index < 0) return { start, end, reason: "the statement is incomplete" };
  const previous = lines[row - 1];
  const opensBlock = previous?.tokens.at(-1)?.text === ":";
  if (index === 0 && opensBlock !== indent > (previous?.indent ?? 0)) {
    return { start, end, reason: opensBlock ? "this line must be indented" : "this line is indented too far" };
  }
  return { start, end, reason: `${tokens[index]?.kind === "string" ? "a string" : `\`${text}\``} cannot stand here` };
}

const SOFT_KEYWORDS = new Set(["print", "match", "case", "type"]);

function plainWords(tokens: Token[]): string[] {
  const words = tokens.map(({ kind, text }) => (kind === "string" ? '""' : kind === "number" ? "0" : text));
  if (BEYOND_THE_GRAMMAR.test(words.join(" "))) return standIn(words);
  return words.map((word, index) => (SOFT_KEYWORDS.has(word) ? "x" : index === 0 && word === "@" ? "x =" : word));
}

const BEYOND_THE_GRAMMAR = new RegExp(
  [
    String.raw`^(?:match .* :$|case .* :|type \S+ [=[]|(?:async )?(?:def|class) \S+ \[)`,
    String.raw`^(?:async )?with .* as (?:[([*]|\S+ [.[(])`,
    String.raw`^(?:async )?with \(`,
    String.raw`(?:^| )yield(?: [),;=]|$)`,
    "[,/] :(?: |$)",
    "(?:lambda|,) / ,",
    ":=",
    String.raw`(?:[[:=,]|\b(?:in|for|del)) \* `,
  ].join("|"),
);

const HEADERS = new Map([
  ["if", "if x"],
  ["elif", "elif x"],
  ["else", "else"],
  ["while", "while x"],
  ["for", "while x"],
  ["async", "while x"],
  ["try", "try"],
  ["except", "except x"],
  ["finally", "finally"],
]);

/** A statement that fits among the same neighbours. */
function standIn(words: string[]): string[] {
  const header = HEADERS.get(words[0] as string);
  if (words.at(-1) === ":") return [`${header ?? "if x"}:`];
  return [header ? `${header}: pass` : "pass"];
}
