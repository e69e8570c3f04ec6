import { isScalar, keyValue, scalarText, Timestamp, type Value } from "./value.ts";

/** A value as Python's `str` gives it, and so as a template prints it: `True`, `None`, `['a', 1]`. */
export function pythonText(value: Value): string {
  if (typeof value === "boolean") return value ? "True" : "False";
  if (isScalar(value)) return scalarText(value);
  if (Array.isArray(value)) return `[${value.map(memberText).join(", ")}]`;
  const pairs = Object.entries(value).map(([key, item]) => `${memberText(keyValue(key))}: ${memberText(item)}`);
  return `{${pairs.join(", ")}}`;
}

function memberText(value: Value): string {
  if (typeof value === "string") return quotedText(value);
  return value instanceof Timestamp ? quotedText(value.text) : pythonText(value);
}

const PLAIN = /^[ -&(-[\]-~]*$/;
const SPECIAL = /[\\']|(?! )[\p{C}\p{Z}]/gu;
const SHORT_ESCAPES: Record<string, string> = { "\\": "\\\\", "\n": "\\n", "\r": "\\r", "\t": "\\t" };

/** Python's `repr` of a string. */
export function quotedText(text: string): string {
  if (PLAIN.test(text)) return `'${text}'`;
  const quote = text.includes("'") && !text.includes('"') ? '"' : "'";
  const body = text.replace(SPECIAL, (character) => {
    if (character === "'") return quote === "'" ? "\\'" : "'";
    return SHORT_ESCAPES[character] ?? numericEscape(character.codePointAt(0) as number);
  });
  return quote + body + quote;
}

function numericEscape(code: number): string {
  const [letter, width] = code < 0x100 ? ["x", 2] : code < 0x10000 ? ["u", 4] : ["U", 8];
  return `\\${letter}${code.toString(16).padStart(width, "0")}`;
}
