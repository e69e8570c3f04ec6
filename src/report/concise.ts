import type { Located } from "./located.ts";
import { oneLine, type Style } from "./style.ts";

/** `file:line:col: CODE message`, as editors read it. */
export function conciseText({ span, code, alsoCode, severity, message, count }: Located, style: Style): string {
  const { line, column } = span?.marked?.start ?? { line: 1, column: 1 };
  const place = span ? `${style.bold(oneLine(span.file))}:${line}:${column}: ` : "";
  const remarks = [alsoCode, count > 1 && `${count} uses`, severity !== "error" && severity].filter(Boolean);
  const colour = severity === "error" ? style.red : style.yellow;
  return `${place}${colour(code)} ${oneLine(message)}${remarks.length > 0 ? ` [${remarks.join(", ")}]` : ""}\n`;
}
