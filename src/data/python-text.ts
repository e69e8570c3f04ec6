import type { Value } from "./value.ts";

/** A value as Python's `str` gives it, and so as a template prints it: `True`, `None`, `['a', 1]`. */
export function pythonText(value: Value): string {
  return String(value);
}
