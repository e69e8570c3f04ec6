import { lazy } from "../data/collections.ts";
import { FORMAT_VERSION } from "../data/version.ts";
import type { Diagnostics } from "../diagnostics/diagnostic.ts";
import { CONFIG_ORIGIN } from "./config/section.ts";
import type { Workspace } from "./workspace.ts";

const pep440 = lazy(() => require("@renovatebot/pep440") as typeof import("@renovatebot/pep440"));

export function checkRequiredVersion({ config, host }: Workspace, diagnostics: Diagnostics): void {
  const specifier = config.requiredVersion;
  if (specifier === undefined) return;
  const site = CONFIG_ORIGIN.site(["required_lhp_version"]);
  if (/^(1|true|yes)$/i.test(host.variable("LHP_IGNORE_VERSION") ?? "")) {
    diagnostics.note("LHP-NOTE-001", "`required_lhp_version` is not checked, because LHP_IGNORE_VERSION is set", site);
    return;
  }
  const verdicts = specifier
    .split(",")
    .map((clause) => clause.trim())
    .filter(Boolean)
    .map(holds);
  if (verdicts.includes(undefined)) {
    diagnostics.error("LHP-CFG-008", `\`required_lhp_version\` cannot be read: \`${specifier}\``, site, {
      help: 'Write a PEP 440 specifier, with an operator before each version: ">=0.9,<1.0".',
    });
  } else if (verdicts.includes(false)) {
    const message = `The project requires version \`${specifier}\`, but this lhp has project format ${FORMAT_VERSION}`;
    diagnostics.error("LHP-CFG-007", message, site, {
      help: `Change \`required_lhp_version\` to allow ${FORMAT_VERSION}, or set LHP_IGNORE_VERSION=1 to skip the check.`,
    });
  }
}

/** Nothing, if the clause cannot be read. */
function holds(clause: string): boolean | undefined {
  const [, operator, version = ""] = /^(===|~=|==|!=|<=|>=|<|>)\s*(\S+)$/.exec(clause) ?? [];
  if (operator === undefined) return undefined;
  if (operator === "===") return version === FORMAT_VERSION;
  const { valid, satisfies } = pep440();
  const prefix = operator === "==" || operator === "!=" ? /^v?(\d+(?:\.\d+)*)\.\*$/i.exec(version)?.[1] : undefined;
  if (prefix !== undefined) {
    const ours = FORMAT_VERSION.split(".");
    return prefix.split(".").every((part, index) => Number(part) === Number(ours[index] ?? 0)) === (operator === "==");
  }
  if (!valid(version) || (operator === "~=" && !/^v?\d+\.\d/i.test(version))) return undefined;
  return satisfies(FORMAT_VERSION, operator + version.replace(/^v/i, ""), { prereleases: true });
}
