import { expect } from "bun:test";
import { report } from "../../src/report/report.ts";
import { PLAIN } from "../../src/report/style.ts";

/** Checks the form of a printed diagnostic. Gives the text that it marks, or else the file that it names, or null. */
export function culpritIn(text, code) {
  const [block = ""] = text.split(/(?<=\n\n)/).filter((block) => new RegExp(`^\\w+\\[${code}\\b`).test(block));
  expect(block, text).toMatch(/^(error|warning|note)\[.*\]: .*[^.]\n[\s\S]*help: .*[.?]\n\n$/);
  const [, file = null] = /--> (.+)/.exec(block) ?? [];
  const [, line, indent, marks] = /^ *\d+ \| (.*)\n *\| ( *)(\^+)/m.exec(block) ?? [];
  return marks ? line.slice(indent.length, indent.length + marks.length) : file;
}

export function rendered(diagnostics, host, options = {}) {
  return report(diagnostics, {
    format: "full",
    host,
    folder: "",
    style: PLAIN,
    least: "note",
    complete: true,
    ...options,
  });
}
