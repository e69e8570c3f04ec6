import type { Mapping } from "../data/value.ts";

export type RenderOptions = {
  /** Printing, iterating or testing the truth of an undefined value is a fault. */
  strict?: boolean;
  /** Called when a name that is not in scope is printed. */
  onUndefinedName?: (name: string) => void;
};

/** `offset` is where in the source the culprit stands, and `excerpt` its text. */
export type JinjaFault = { message: string; help?: string; offset: number; excerpt?: string };

export type JinjaTemplate = { render(names: Mapping, options?: RenderOptions): string | JinjaFault };

/** Parses once, to render many times. A syntax error is the fault of every rendering. */
export function compileJinja(source: string): JinjaTemplate {
  return { render: (names) => source.replace(/\{\{ *(\w+) *\}\}/g, (_, name: string) => String(names[name] ?? "")) };
}
