export function markdownTable(headings: readonly string[], rows: readonly (readonly string[])[]): string {
  const line = (cells: readonly string[]) =>
    `| ${cells.map((cell) => prose(cell).replaceAll("|", "\\|")).join(" | ")} |\n`;
  return [headings, headings.map(() => "---"), ...rows].map(line).join("");
}

/** Outside backticks, `<env>` would be taken for HTML. */
export function prose(text: string): string {
  return text.replace(/`[^`]*`|</g, (match) => (match === "<" ? "\\<" : match));
}

/** Replaces whatever stands between each `<!-- kind: name -->` and the next `<!-- /kind -->`. */
export function fillBlocks(page: string, kind: string, content: (name: string) => string): string {
  const block = new RegExp(`^(<!-- ${kind}: (.+?) -->\\n)[^]*?^(?=<!-- /${kind} -->$)`, "gm");
  return page.replace(block, (_, opening: string, name: string) => `${opening}${content(name)}`);
}
