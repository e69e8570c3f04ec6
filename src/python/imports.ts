import { remembered } from "../data/collections.ts";
import { byCodePoint, sorted } from "../data/words.ts";
import { COPIES_PACKAGE } from "./copies.ts";
import { INDENT, surelyFits } from "./layout.ts";
import { withoutTrailingSpace } from "./prose.ts";

const FROM_IMPORT = /^from +([\w.]+) +import +(\w+(?: as \w+)?(?: *, *\w+(?: as \w+)?)*)$/;
const MODULE = /^(?:from|import)\s+([\w.]+)/;
/** The standard modules that generated files and users' metadata columns are likely to import. */
const STANDARD_MODULES = new Set(
  "base64 collections datetime decimal functools hashlib itertools json math os re sys time typing uuid".split(" "),
);

/** The import statements of one file: each once, merged by module, and sorted. */
export class Imports {
  private readonly names = new Map<string, Set<string>>();
  private readonly statements = new Set<string>();

  /** `name` may end in `as alias`. */
  add(module: string, name: string): void {
    remembered(this.names, module, () => new Set()).add(name);
  }

  addStatement(statement: string): void {
    const text = statement.trim();
    const [, module, names] = FROM_IMPORT.exec(text) ?? [];
    if (module && names) for (const name of names.split(",")) this.add(module, name.trim());
    else if (text !== "") this.statements.add(text.split("\n").map(withoutTrailingSpace).join("\n"));
  }

  print(): string {
    const lines = [...this.statements].map((text) => importLine(MODULE.exec(text)?.[1] ?? "", text));
    for (const [module, names] of this.names) {
      for (const text of fromImports(module, sorted(names))) lines.push(importLine(module, text));
    }
    lines.sort((left, right) => left.rank - right.rank || byCodePoint(left.module, right.module));
    let printed = "";
    let previous: ImportLine | undefined;
    for (const line of lines) {
      printed += `${previous && previous.section !== line.section ? "\n" : ""}${line.text}\n`;
      previous = line;
    }
    return printed;
  }
}

type ImportLine = { module: string; text: string; section: number; rank: number };

function importLine(module: string, text: string): ImportLine {
  const section = sectionOf(module);
  return { module, text, section, rank: section * 2 + (text.startsWith("from") ? 1 : 0) };
}

function sectionOf(module: string): number {
  if (module === "__future__") return 0;
  if (module.startsWith(COPIES_PACKAGE)) return 3;
  return module.startsWith("pyspark") || !STANDARD_MODULES.has(module.split(".")[0] as string) ? 2 : 1;
}

/** As in isort, a name with an alias has a statement to itself. */
function fromImports(module: string, names: string[]): string[] {
  const plain = names.filter((name) => !name.includes(" "));
  const statements = names.filter((name) => name.includes(" ")).map((name) => fromImport(module, [name]));
  return plain.length > 0 ? [fromImport(module, plain), ...statements] : statements;
}

function fromImport(module: string, names: string[]): string {
  const line = `from ${module} import ${names.join(", ")}`;
  if (surelyFits(line)) return line;
  return `from ${module} import (\n${names.map((name) => `${INDENT}${name},\n`).join("")})`;
}
