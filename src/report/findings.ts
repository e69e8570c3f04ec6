import { remembered } from "../data/collections.ts";
import { byCodePoint } from "../data/words.ts";
import type { Diagnostic, Severity } from "../diagnostics/diagnostic.ts";
import type { Note, Place } from "../diagnostics/place.ts";

/** A diagnostic that stands for every other report of the same fault. */
export type Finding = {
  diagnostic: Diagnostic;
  /** The ways by which flowgroups came to the place. There are several for a shared template, preset or blueprint. */
  trails: Set<string>;
};

/** Sums up a run's errors, so it comes after them and is never left out. */
export const CLOSING_CODE = "LHP-VAL-902";

const RANK: Record<Severity, number> = { note: 0, warning: 1, error: 2 };

export function isAtLeast(severity: Severity, least: Severity): boolean {
  return RANK[severity] >= RANK[least];
}

/** Each fault once, by file. No file is read for this. */
export function findingsOf(diagnostics: readonly Diagnostic[]): Finding[] {
  const findings = new Map<string, Finding>();
  const messagesByRoute = new Map<string, Map<string, number>>();
  for (const diagnostic of diagnostics) {
    const { code, severity, site, message } = diagnostic;
    const place = `${code} ${severity} ${placeKey(site)}`;
    const trail = site?.trail?.map(noteKey).join() ?? "";
    // Messages about a shared place differ in their flowgroups' names. So the first that each trail brings there are
    // one fault, and likewise the second.
    const messages = trail ? remembered(messagesByRoute, `${place}\n${trail}`, () => new Map()) : undefined;
    const fault = messages ? remembered(messages, message, () => messages.size) : `:${message}`;
    remembered(findings, `${place}\n${fault}`, () => ({ diagnostic, trails: new Set<string>() })).trails.add(trail);
  }
  return [...findings.values()].sort((left, right) => byFile(left.diagnostic, right.diagnostic));
}

/** What belongs to no file comes last. */
export function byFile(left: Diagnostic, right: Diagnostic): number {
  const group = ({ code, site }: Diagnostic) => (code === CLOSING_CODE ? 2 : site ? 0 : 1);
  return group(left) - group(right) || byCodePoint(left.site?.file ?? "", right.site?.file ?? "");
}

const MOST_SHOWN: Record<Severity, number> = { error: 50, warning: 20, note: 20 };

/** The first findings of each severity, so that warnings never crowd errors out, and the first of every code. */
export function shortList(findings: readonly Finding[]): Finding[] {
  const room = { ...MOST_SHOWN };
  const seen = new Set<string>();
  return findings.filter(({ diagnostic: { code, alsoCode, severity } }) => {
    const kinds = seen.size;
    seen.add(`${severity} ${code} ${alsoCode}`);
    return room[severity]-- > 0 || seen.size > kinds;
  });
}

function placeKey(place: Place | undefined): string {
  if (!place) return "";
  const { file, document = 0, path, onKey = false, excerpt, range } = place;
  return `${file}\0${document}\0${path?.join("\0")}\0${onKey}\0${excerpt}\0${range?.start}`;
}

function noteKey({ text, place }: Note): string {
  return `${text}\0${placeKey(place)}`;
}
