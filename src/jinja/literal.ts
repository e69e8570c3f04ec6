import type { Value } from "../data/value.ts";

/** The value that a template's rendered text stands for: null, a boolean, an integer, a list, a mapping, or the text. */
export function renderedValue(text: string): Value {
  return text;
}
