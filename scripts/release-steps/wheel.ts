import { clean } from "@renovatebot/pep440";
import { description, version } from "../../package.json";
import { inFolder, type Member, textMember, zip } from "./archives.ts";
import type { Platform } from "./platforms.ts";

/** On PyPI, `lhp` is an unrelated project and `lakehouse-plumber` is the Python tool. */
const DISTRIBUTION = "lhp-cli";

const PYTHON_VERSION = clean(version);
const STEM = `${DISTRIBUTION.replaceAll("-", "_")}-${PYTHON_VERSION}`;
const INFO = `${STEM}.dist-info`;

/** A wheel with no Python in it: pip copies what stands in `.data/scripts` to the environment's `bin`. */
export function wheel(platform: Platform, program: Member, licences: Member): Member {
  const tags = platform.wheelTags.map((tag) => `Tag: py3-none-${tag}`);
  const members = [
    ...inFolder(`${STEM}.data/scripts`, [program]),
    ...inFolder(`${INFO}/licenses`, [licences]),
    linesMember(`${INFO}/METADATA`, [
      "Metadata-Version: 2.4",
      `Name: ${DISTRIBUTION}`,
      `Version: ${PYTHON_VERSION}`,
      `Summary: ${description}`,
      `License-File: ${licences.path}`,
      "Description-Content-Type: text/markdown",
      "",
      `${description}. This package holds the \`lhp\` executable and depends on nothing. Start with \`lhp init\`.`,
    ]),
    linesMember(`${INFO}/WHEEL`, ["Wheel-Version: 1.0", "Generator: lhp", "Root-Is-Purelib: false", ...tags]),
  ];
  const record = linesMember(`${INFO}/RECORD`, [...members.map(recordLine), `${INFO}/RECORD,,`]);
  return { path: `${STEM}-py3-none-${platform.wheelTags.join(".")}.whl`, bytes: zip([...members, record]) };
}

function linesMember(path: string, lines: readonly string[]): Member {
  return textMember(path, `${lines.join("\n")}\n`);
}

function recordLine({ path, bytes }: Member): string {
  return `${path},sha256=${Bun.CryptoHasher.hash("sha256", bytes, "base64url")},${bytes.length}`;
}
