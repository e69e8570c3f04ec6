import type { Random } from "./random.ts";

const WORDS = [
  ...["a", "b", "name", "two words", "é船", "🚢", "x:y", "a#b", "it's", "-x", "../p", "constructor", "__proto__"],
  ...["yes", "No", "ON", "yEs", "y", "~", "null", "12", "-0", "+7", "010", "08", "0x1F", "0b11", "0o17", "1_000"],
  ...[
    "12:30",
    "1:02:03",
    "1:60",
    "1.10",
    "2.",
    ".5",
    "-.5",
    "1.5e+3",
    "1e3",
    "1:30.5",
    ".inf",
    "-.INF",
    ".nan",
    "1.2.3",
  ],
  ...["123456789012345678901234567890", "2024-03-05", "2024-3-5", "2024-3-5 1:02:03", "2024-03-05T10:00:00.50Z"],
  "2024-03-05 10:00:00 -2:30",
];
const OUTSIDE_BRACKETS = ["${catalog}.t", "f(a, b)", "x[0]", "a - b", "?x", ":x"];
const IN_QUOTES = ["a", " ", "  ", ": ", " #", "{{ x }}", "\t", "é", "\n", "\n\n", " \n   ", "\n      "];
const ESCAPES = ["\\n", "\\\\", '\\"', "\\x41", "\\u00e9", "\\U0001F6A2", "\\ ", "\\_", "\\\n  ", "\\\n\n ", "'"];
const BLOCK_LINES = ["SELECT 1", "a: b", "# no comment", "  deeper", "\ttab", "- x", "", "", " ", "end  "];

/** A file of YAML that is valid, or nearly always so, in every style that we read. */
export function yamlSample(random: Random): string {
  const documents = random.some(random.oneIn(4) ? 3 : 1, () => new Sampler(random).document());
  return (
    random.pick(["", "", "---\n", "# top\n\n"]) + documents.join(random.pick(["---\n", "--- # next\n", "---\n---\n"]))
  );
}

class Sampler {
  private readonly anchors: string[] = [];
  private readonly mappingAnchors: string[] = [];

  constructor(private readonly random: Random) {}

  document(): string {
    return this.random.oneIn(12) ? `${this.flow(0)}\n` : this.collection(0, 0, this.random.oneIn(5));
  }

  private collection(indent: number, depth: number, isList: boolean): string {
    const entry = () => (isList ? `-${this.value(indent, depth, true)}` : this.pair(indent, depth));
    return this.random.some(4, () => " ".repeat(indent) + entry()).join("");
  }

  private pair(indent: number, depth: number): string {
    const { random, mappingAnchors } = this;
    if (mappingAnchors.length > 0 && random.oneIn(4)) {
      const aliases = random.some(2, () => `*${random.pick(mappingAnchors)}`);
      return `<<: ${aliases.length > 1 ? `[${aliases.join(", ")}]` : aliases[0]}${this.lineEnd()}`;
    }
    return `${this.key()}${random.oneIn(10) ? " " : ""}:${this.value(indent, depth, false)}`;
  }

  /** No two keys are equal to Python alone, as `1` and `true` are. */
  private key(): string {
    return this.random.pick([
      "a",
      "b",
      "c",
      "d",
      "x.y",
      "two words",
      "12",
      "'12'",
      "on",
      "2.5",
      '"q: r"',
      "__proto__",
      "~",
    ]);
  }

  /** What follows a dash or a colon, to the end of its last line. */
  private value(indent: number, depth: number, inList: boolean): string {
    const { random } = this;
    const anchor = random.oneIn(8) ? `a${indent}_${random.below(1e6)}` : undefined;
    const lead = anchor ? ` &${anchor}` : "";
    const deeper = " ".repeat(indent + 1 + random.below(3));
    let text: string;
    if (depth < 3 && random.oneIn(3)) {
      const isList = random.oneIn(2);
      const inner = this.collection(
        isList && !inList && random.oneIn(2) ? indent : deeper.length + 1,
        depth + 1,
        isList,
      );
      text = inList && !anchor && random.oneIn(2) ? inner.slice(indent + 1) : lead + this.lineEnd() + inner;
      if (anchor && !isList) this.mappingAnchors.push(anchor);
    } else text = lead + this.leaf(indent, deeper, anchor === undefined);
    if (anchor) this.anchors.push(anchor);
    return text;
  }

  private leaf(indent: number, deeper: string, mayBeAlias: boolean): string {
    const { random } = this;
    switch (random.below(10)) {
      case 0:
        return this.lineEnd();
      case 1: {
        const digit = random.oneIn(4) ? deeper.length - indent : "";
        const lines = random.some(5, () => (random.oneIn(6) ? "\n" : `${deeper}${random.pick(BLOCK_LINES)}\n`));
        return ` ${random.pick(["|", ">"])}${digit}${random.pick(["", "-", "+"])}${random.pick(["", " # c"])}\n${lines.join("")}`;
      }
      case 2:
        return ` ${random.some(3, () => random.pick([...WORDS, ...OUTSIDE_BRACKETS])).join(random.pick([`\n${deeper}`, ` \n\n${deeper}`]))}\n`;
      case 3:
        return ` ${random.pick(["!!str 12", "!!int '12'", "!!float 1", "!!bool yes", "!!str null"])}${this.lineEnd()}`;
      case 4:
        return `${this.lineEnd()}${deeper}${this.flow(0, mayBeAlias)}${this.lineEnd()}`;
      default:
        return ` ${this.flow(0, mayBeAlias)}${this.lineEnd()}`;
    }
  }

  private flow(depth: number, mayBeAlias = true): string {
    const { random, anchors } = this;
    const gap = () => random.pick(["", "", " ", " ", "\n", "\n        ", " # c\n   "]);
    const items = (item: () => string) =>
      random.oneIn(8) ? gap() : random.some(3, () => gap() + item()).join(",") + random.pick(["", ","]) + gap();
    switch (random.below(depth < 2 ? 9 : 7)) {
      case 0:
        return `'${random.some(4, () => random.pick([...IN_QUOTES, "''", "\\", '"'])).join("")}'`;
      case 1:
        return `"${random.some(4, () => random.pick([...IN_QUOTES, ...ESCAPES])).join("")}"`;
      case 2:
        return mayBeAlias && anchors.length > 0 ? `*${random.pick(anchors)}` : "word";
      case 7:
        return `[${items(() => this.flow(depth + 1))}]`;
      case 8:
        return `{${items(() => this.key() + (random.oneIn(6) ? "" : `: ${gap()}${this.flow(depth + 1)}`))}}`;
      default:
        return random.pick(WORDS);
    }
  }

  private lineEnd(): string {
    return this.random.pick(["\n", "\n", "\n", "\n", "  \n", " # c: d\n", "\n\n", "\n# c\n", "\n      # c\n"]);
  }
}
