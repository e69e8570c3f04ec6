// Lays Python out as `ruff format` would. What fits on its line stays there; anything else gets a line for each item
// and a trailing comma, which the formatter respects. So the formatter's harder choices never arise.

/** An expression. Text is one that cannot be broken over lines. */
export type Code = string | Breakable;

type Breakable = {
  /** Absent when no line could hold it. */
  flat: string | undefined;
  /** The lines from `lead` on, where `lead` is what stands before it on its first line, after `indent`. */
  broken(indent: string, lead: string, tail: string): string;
};

export const INDENT = "    ";
const LINE_WIDTH = 88;
const ASCII = /^[\0-\x7f]*$/;
const NOT_ASCII = /[^\0-\x7f]/g;

// How wide other alphabets are depends on the formatter's Unicode tables. It lies between nothing and their UTF-8 size.
export function surelyFits(line: string, taken = 0): boolean {
  return taken + line.length <= LINE_WIDTH && (ASCII.test(line) || taken + Buffer.byteLength(line) <= LINE_WIDTH);
}

function surelyOverflows(line: string): boolean {
  return (ASCII.test(line) ? line : line.replace(NOT_ASCII, "")).length > LINE_WIDTH;
}

export function flatOf(code: Code): string | undefined {
  return typeof code === "string" ? code : code.flat;
}

/** Whole lines, without the last line break. */
export function printed(code: Code, indent = "", lead = "", tail = ""): string {
  if (typeof code === "string") return indent + lead + code + tail;
  const { flat } = code;
  if (flat !== undefined && flat.length <= LINE_WIDTH) {
    const line = indent + lead + flat + tail;
    if (surelyFits(line)) return line;
  }
  return code.broken(indent, lead, tail);
}

class Bracketed implements Breakable {
  readonly flat: string | undefined;

  constructor(
    private readonly open: string,
    private readonly items: readonly Code[],
    private readonly close: string,
  ) {
    const inside = joinedFlat(items, ", ", LINE_WIDTH - open.length - close.length);
    this.flat = inside === undefined ? undefined : open + inside + close;
  }

  broken(indent: string, lead: string, tail: string): string {
    const inner = indent + INDENT;
    const [first] = this.items;
    let lines = "";
    if (this.items.length === 1 && first instanceof Bracketed && !first.fits(inner)) {
      // The inner trailing comma holds both open.
      lines = `${first.broken(inner, "", "")}\n`;
    } else {
      for (const item of this.items) {
        lines += typeof item === "string" ? `${inner}${item},\n` : `${printed(item, inner, "", ",")}\n`;
      }
    }
    return `${indent}${lead}${this.open}\n${lines}${indent}${this.close}${tail}`;
  }

  private fits(indent: string): boolean {
    return this.flat !== undefined && surelyFits(this.flat, indent.length + 1);
  }
}

class Labelled implements Breakable {
  readonly flat: string | undefined;

  constructor(
    private readonly label: string,
    private readonly value: Breakable,
  ) {
    this.flat = value.flat === undefined ? undefined : label + value.flat;
  }

  broken(indent: string, lead: string, tail: string): string {
    return this.value.broken(indent, lead + this.label, tail);
  }
}

function joinedFlat(items: readonly Code[], separator: string, room = Infinity): string | undefined {
  let length = -separator.length;
  for (const item of items) length += separator.length + (flatOf(item)?.length ?? Infinity);
  if (length > room || length === Infinity) return undefined;
  let joined = "";
  for (const item of items) joined = joined === "" ? (flatOf(item) as string) : joined + separator + flatOf(item);
  return joined;
}

function bracketed(open: string, items: readonly Code[], close: string): Code {
  return items.length === 0 ? open + close : new Bracketed(open, items, close);
}

/** `name=value`, `"key": value` or `**value`, by what `label` is. */
export function labelled(label: string, value: Code): Code {
  return typeof value === "string" ? label + value : new Labelled(label, value);
}

export function list(items: readonly Code[]): Code {
  return bracketed("[", items, "]");
}

/** The keys are code already. */
export function dictionary(pairs: Iterable<readonly [string, Code]>): Code {
  const items: Code[] = [];
  for (const [key, value] of pairs) items.push(labelled(`${key}: `, value));
  return bracketed("{", items, "}");
}

/** Keyword arguments that are undefined are left out. */
export function call(callee: string, positional: readonly Code[], keywords?: Record<string, Code | undefined>): Code {
  if (!keywords) return bracketed(`${callee}(`, positional, ")");
  const items = [...positional];
  for (const name in keywords) {
    const value = keywords[name];
    if (value !== undefined) items.push(labelled(`${name}=`, value));
  }
  return bracketed(`${callee}(`, items, ")");
}

/**
 * Parts that each take a line when the whole does not fit: a chain of calls, a sum, or adjacent strings. No comma can
 * hold these open. So where the width is in doubt, one part is broken to do that; and if none can be, they stay whole.
 */
export function stacked(flat: string | undefined, parts: readonly Code[], operator = ""): Breakable {
  const lines = (indent: string, tail: string, held?: Code) =>
    parts
      .map((part, index) => {
        const [lead, end] = [index === 0 ? "" : operator, index === parts.length - 1 ? tail : ""];
        if (part === held && typeof part !== "string") return part.broken(indent, lead, end);
        return printed(part, indent, lead, end);
      })
      .join("\n");
  return {
    flat,
    broken(indent, lead, tail) {
      const inner = lead === "" ? indent : indent + INDENT;
      const enclosed = (text: string) => `${indent}${lead}(\n${text}\n${indent})${tail}`;
      let held: Code | undefined;
      if (flat !== undefined) {
        const whole = indent + lead + flat + tail;
        const overflows = surelyOverflows(whole);
        if (overflows && lead !== "" && surelyFits(inner + flat)) return enclosed(inner + flat);
        if (!overflows || (lead !== "" && !surelyOverflows(inner + flat))) {
          held = parts.find((part) => typeof part !== "string");
          if (held === undefined) return whole;
        }
      }
      return lead === "" ? lines(indent, tail, held) : enclosed(lines(inner, "", held));
    },
  };
}

export function sum(operands: readonly Code[]): Breakable {
  return stacked(joinedFlat(operands, " + "), operands, "+ ");
}

/** Three calls or more, of which all but the first start with a dot. The formatter stacks no shorter chain. */
export function chain(calls: readonly Code[]): Breakable {
  return stacked(joinedFlat(calls, ""), calls);
}

/** `NAME = value`, at the top level of a file. */
export function assignment(name: string, value: Code): string {
  const lead = `${name} = `;
  if (typeof value !== "string" || surelyFits(lead + value)) return printed(value, "", lead);
  // The formatter puts such a value in parentheses only if that makes it fit.
  if (surelyOverflows(INDENT + value)) return lead + value;
  if (surelyOverflows(lead + value) && surelyFits(INDENT + value)) return `${lead}(\n${INDENT}${value}\n)`;
  return `${lead}${value}  # fmt: skip`;
}
