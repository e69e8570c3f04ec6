import { readFileSync } from "node:fs";
import { join } from "node:path";
import { version } from "../../package.json";
import { ROOT } from "../lib/run.ts";
import { type Member, textMember } from "./archives.ts";

/** Nothing in it can end a quoted string, in sh or in PowerShell. */
const PLAIN_URL = /^(https?|file):\/\/[\w.~:/%@+-]+$/;

/** The installers, with the address under which each release has a folder `v<version>`, if there is one. */
export function installers(releasesUrl: string | undefined): Member[] {
  if (releasesUrl !== undefined && !PLAIN_URL.test(releasesUrl)) {
    throw new Error(`\`${releasesUrl}\` is not a plain https, http or file URL`);
  }
  const url = releasesUrl?.replace(/\/+$/, "") ?? "";
  return [
    filledIn("install.sh", { "releases_url=": url, "own_version=": version }),
    filledIn("install.ps1", { "$releasesUrl = ": url, "$ownVersion = ": version }),
  ];
}

function filledIn(name: string, values: Readonly<Record<string, string>>): Member {
  let script = readFileSync(join(ROOT, "scripts", name), "utf8");
  for (const [assignment, value] of Object.entries(values)) {
    if (!script.includes(`${assignment}''`)) throw new Error(`${name} lacks the line \`${assignment}''\``);
    script = script.replace(`${assignment}''`, `${assignment}'${value}'`);
  }
  return { ...textMember(name, script), isProgram: true };
}
