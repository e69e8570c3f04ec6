/** Pieces that mean something in YAML, Jinja, SQL or Python, or that tend to break a reader. */
const SPLINTERS = [
  ..." \n\t-:#,?[]{}()&*!|>'\"\\%@`$./=<0",
  ...["  ", "\n\n", "\n  ", ": ", "- ", " #", "---\n", "...\n", "&a ", "*a", "<<: ", "!!str ", "null", "[]", "{}"],
  ...["{{", "}}", "{%", "%}", "{#", "${", "%{", "${secret:", '"""', "/*", "--", "__proto__", "constructor"],
  ...["é", "船", "🚢", "\u00a0", "“", "”", "-1", "1e400", "99999999999999999999"],
];

/** The same seed gives the same choices on every machine. */
export class Random {
  constructor(private state: number) {}

  below(limit: number): number {
    this.state = (this.state + 0x9e3779b9) | 0;
    let mixed = Math.imul(this.state ^ (this.state >>> 16), 0x21f0aaad);
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return ((mixed ^ (mixed >>> 15)) >>> 0) % limit;
  }

  oneIn(count: number): boolean {
    return this.below(count) === 0;
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)] as Item;
  }

  /** From one item up to `most`. */
  some<Item>(most: number, make: () => Item): Item[] {
    return Array.from({ length: 1 + this.below(most) }, make);
  }

  /** The text after a few slips of the hand. */
  mutated(text: string): string {
    let result = text;
    for (let count = 1 + this.below(3); count > 0; count--) result = this.slipped(result);
    return result.toWellFormed();
  }

  private slipped(text: string): string {
    const at = this.below(text.length + 1);
    const lines = text.split("\n");
    switch (this.below(6)) {
      case 0:
        return text.slice(0, at) + text.slice(at + 1 + this.below(4));
      case 1:
        return lines.toSpliced(this.below(lines.length), this.below(2), this.pick(lines)).join("\n");
      case 2:
        return lines.toSpliced(this.below(lines.length), 1).join("\n");
      case 3:
        return text.slice(0, at) + text.slice(at).replace(/(?<=: ).*|\w+/, () => this.pick(SPLINTERS));
      default:
        return text.slice(0, at) + this.pick(SPLINTERS) + text.slice(at);
    }
  }
}
