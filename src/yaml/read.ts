import { LIMITS } from "../data/limits.ts";
import { Builder, type Spans } from "./builder.ts";
import { mayBeMisread } from "./causes.ts";
import { ExactParser } from "./exact.ts";
import { FastParser } from "./fast.ts";
import { invalid, pastLimit, YamlFault } from "./fault.ts";
import { GiveUp } from "./scanner.ts";

const BEYOND_ASCII = /[^\n -~]/;
// biome-ignore lint/suspicious/noControlCharactersInRegex: these are the characters that YAML forbids
const UNPRINTABLE = /[\0-\x08\x0b-\x1f\x7f-\x84\x86-\x9f\ufffe\uffff]/;

/** Reads a text with the fast parser, or with the exact one if that gives up. */
export function readYaml(source: string, withSpans: boolean): Builder | YamlFault {
  const text = source.endsWith("\n") ? source : `${source}\n`;
  const isUnusual = BEYOND_ASCII.test(text);
  const newBuilder = () => new Builder(isUnusual && mayBeMisread(text), withSpans ? (new Map() as Spans) : undefined);
  try {
    if (isUnusual) refuseUnprintable(text);
    return readFast(text, newBuilder()) ?? readExactly(text, newBuilder());
  } catch (thrown) {
    if (thrown instanceof YamlFault) return thrown;
    throw thrown;
  }
}

function readFast(text: string, builder: Builder): Builder | undefined {
  try {
    new FastParser(text, builder).parse();
    return builder;
  } catch (thrown) {
    if (!(thrown instanceof GiveUp)) throw thrown;
    if (text.length <= LIMITS.unusualYamlCharacters) return undefined;
    throw pastLimit(
      `This is invalid or unusual YAML, in a file of over ${LIMITS.unusualYamlCharacters} characters`,
      { start: thrown.offset, end: thrown.offset + 1 },
      "Mend it, or write it with plain keys, lists and scalars. In a smaller file any YAML is read.",
    );
  }
}

function readExactly(text: string, builder: Builder): Builder {
  new ExactParser(text, builder).parse();
  return builder;
}

function refuseUnprintable(text: string): void {
  const start = text.search(UNPRINTABLE);
  if (start < 0) return;
  const code = text.charCodeAt(start).toString(16).toUpperCase().padStart(4, "0");
  const help =
    code === "0000"
      ? "Save the file as UTF-8. It may be UTF-16 without a byte-order mark, or not text at all."
      : `Delete it, or write it as \\u${code} inside double quotes.`;
  throw invalid(`the control character U+${code} is not allowed`, { start, end: start + 1 }, help);
}
