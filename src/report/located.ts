import { counted } from "../data/words.ts";
import { CATALOGUE } from "../diagnostics/catalogue.ts";
import type { Diagnostic } from "../diagnostics/diagnostic.ts";
import { byFile, type Finding } from "./findings.ts";
import type { SourceFiles, Span } from "./source-files.ts";

/** A finding with its places worked out: what every format prints from. */
export type Located = Omit<Diagnostic, "notes" | "help"> & {
  span?: Span;
  notes: { text: string; span?: Span }[];
  help: string;
  /** How often the place is used with this fault. */
  count: number;
};

/** In order of file, line and column. */
export function locate(findings: readonly Finding[], files: SourceFiles): Located[] {
  return findings
    .map((finding) => located(finding, files))
    .sort((left, right) => byFile(left, right) || byPosition(left, right));
}

function located({ diagnostic, trails }: Finding, files: SourceFiles): Located {
  const { code, site, notes = [], help = CATALOGUE[code].fix } = diagnostic;
  const others = trails.size - 1;
  const shared =
    others > 0
      ? [
          {
            text: `The same holds for ${counted(others, "more use")} of this line, ${trails.size} in all`,
            place: undefined,
          },
        ]
      : [];
  return {
    ...diagnostic,
    span: site && files.span(site),
    notes: [...(site?.trail ?? []), ...shared, ...notes].map(({ text, place }) => ({
      text,
      span: place && files.span(place),
    })),
    help,
    count: trails.size,
  };
}

function byPosition(left: Located, right: Located): number {
  const [first, second] = [left.span?.marked?.start, right.span?.marked?.start];
  return (first?.line ?? 0) - (second?.line ?? 0) || (first?.column ?? 0) - (second?.column ?? 0);
}

/** `pipelines/orders.yaml:3:15` */
export function spanText({ file, marked }: Span): string {
  return marked ? `${file}:${marked.start.line}:${marked.start.column}` : file;
}

/** A note's place stands in for a closing "here". */
export function noteText({ text, span }: Located["notes"][number]): string {
  return span ? `${text.replace(/ (?:here|at)$/, "")} at ${spanText(span)}` : text;
}

/** The message with its label, notes and help, for the formats that have one field for all of them. */
export function wholeText({ message, label, notes, help }: Located): string {
  return [
    label ? `${message}: ${label}` : message,
    ...notes.map((note) => `note: ${noteText(note)}`),
    `help: ${help}`,
  ].join("\n");
}

export function codesText({ code, alsoCode }: Located): string {
  return alsoCode ? `${code}, ${alsoCode}` : code;
}
