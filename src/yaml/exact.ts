import type { Pair, ParsedNode, Scalar as ScalarNode } from "yaml";
import { isScalar, type Mapping, storedKey, type Value } from "../data/value.ts";
import { type Builder, NOWHERE } from "./builder.ts";
import { knownCause } from "./causes.ts";
import { invalid } from "./fault.ts";
import { unquoted } from "./folding.ts";
import { syntaxTrees, yamlPackage } from "./syntax.ts";

type Node = ParsedNode | null;

/** Reads any YAML, through the `yaml` package. */
export class ExactParser {
  constructor(
    private readonly text: string,
    private readonly builder: Builder,
  ) {}

  parse(): void {
    for (const { document, marker } of syntaxTrees(this.text)) {
      this.builder.endDocument(this.value(document.contents), marker ?? NOWHERE);
    }
  }

  private value(node: Node): Value {
    const { builder } = this;
    if (node === null) return builder.empty();
    const [start, end] = node.range;
    if (yamlPackage().isAlias(node)) return builder.alias(node.source, start, end);
    if (node.anchor) builder.anchor(node.anchor);
    const tag = node.tag === "!" ? undefined : node.tag?.replace("tag:yaml.org,2002:", "!!");
    const content = this.content(node, tag !== undefined);
    const value = tag === undefined ? content : builder.tagged(tag, content, { start, end: builder.end });
    if (node.anchor) builder.anchor(node.anchor, value);
    return value;
  }

  private content(node: ParsedNode, isTagged: boolean): Value {
    const { builder } = this;
    const { isMap, isSeq, isPair } = yamlPackage();
    if (!isMap(node) && !isSeq(node)) return this.scalar(node as ScalarNode.Parsed, isTagged);
    const [start, end] = node.range;
    const collection: Mapping | Value[] = isMap(node) ? {} : [];
    builder.open(start);
    for (const item of node.items) {
      if (Array.isArray(collection)) builder.append(collection, this.value(item as Node));
      else if (isPair(item)) this.put(collection, item as Pair<Node, Node>);
    }
    return builder.close(collection, start, node.flow ? end : undefined);
  }

  private scalar({ type, source, range: [start, end] }: ScalarNode.Parsed, isTagged: boolean): Value {
    const { builder, text } = this;
    if (type === "PLAIN" || type === undefined) {
      if (isTagged) return builder.text(source, start, end);
      return source === "" ? builder.empty() : builder.plain(source, start, end);
    }
    // The package and PyYAML fold the blank lines after an escaped line break differently.
    if (type === "QUOTE_DOUBLE")
      return builder.text(unquoted(text.slice(start + 1, end - 1), '"') ?? source, start, end);
    return builder.text(source, start, type === "QUOTE_SINGLE" ? end : blockEnd(text, start, end));
  }

  private put(mapping: Mapping, { key, value }: Pair<Node, Node>): void {
    const { builder } = this;
    const stored = this.key(key);
    const { start, end } = builder;
    builder.put(mapping, stored, this.value(value), start, end);
  }

  private key(node: Node): string {
    const [start = 0, end = 0] = node?.range ?? [];
    if (yamlPackage().isScalar(node) && node.type === "PLAIN" && node.source === "<<" && !node.tag) {
      return this.builder.plainKey(node.source, start, end);
    }
    const key = this.value(node);
    if (isScalar(key)) return storedKey(key);
    const help = "If this is text, put it in quotes.";
    throw knownCause(this.text, start) ?? invalid("a list or a mapping cannot be a key", { start, end }, help);
  }
}

/** A block scalar ends with its last line that is not blank, or else with its header. */
function blockEnd(text: string, start: number, end: number): number {
  let last = end - 1;
  while (text[last] === " " || text[last] === "\n") last--;
  if (last > text.indexOf("\n", start)) return text.indexOf("\n", last);
  return start + text.slice(start, start + 4).search(/[^-+|>\d]/);
}
