import { oneLine } from "../report/style.ts";
import { stdout } from "./terminal.ts";

export type Cell = string | number;

/** Aligned columns on a terminal, and tab-separated ones for other readers. */
export function tableText(headings: readonly string[], rows: readonly (readonly Cell[])[]): string {
  const lines = [headings, ...rows].map((row) => row.map((cell) => oneLine(String(cell)).trim()));
  if (!stdout.isTerminal()) return lines.map((cells) => `${cells.join("\t")}\n`).join("");
  const widths = headings.map((_, column) =>
    lines.reduce((most, cells) => Math.max(most, Bun.stringWidth(cells[column] ?? "")), 0),
  );
  const padded = (cell: string, column: number) => cell + " ".repeat((widths[column] ?? 0) - Bun.stringWidth(cell));
  const [head = "", ...body] = lines.map((cells) => cells.map(padded).join("  ").trimEnd());
  return `${[stdout.style.bold(head), ...body].join("\n")}\n`;
}
