import type { Diagnostic, Severity } from "../diagnostics/diagnostic.ts";
import type { Host } from "../project/host.ts";
import type { Style } from "./style.ts";

export type ReportOptions = {
  format: string;
  host?: Host;
  folder: string;
  style: Style;
  least: Severity;
  complete: boolean;
};

export type Report = { text: string; errors: number; warnings: number };

export function report(diagnostics: readonly Diagnostic[], _options: ReportOptions): Report {
  const count = (wanted: Severity) => diagnostics.filter(({ severity }) => severity === wanted).length;
  const lines = diagnostics.map(
    ({ severity, code, alsoCode, message, site, help, notes }) =>
      `${severity}[${code}${alsoCode ? `, ${alsoCode}` : ""}]: ${message}\n  --> ${site?.file} ${site?.path?.join(".")}\n${[...(site?.trail ?? []), ...(notes ?? [])].map((note) => `note: ${note.text} ${note.place?.file ?? ""}\n`).join("")}help: ${help}\n\n`,
  );
  return { text: lines.join(""), errors: count("error"), warnings: count("warning") };
}
