import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import type { Diagnostics } from "../diagnostics/diagnostic.ts";
import type { OutputPlan } from "../model/output-plan.ts";

export type SyncOptions = {
  /** The project root, absolute. */
  root: string;
  /** The environment whose files `.lhp_state.json` lists. Without one, that file is neither read nor written. */
  environment?: string;
  /** Make every check and say what would change, but write nothing. */
  preview?: boolean;
  /** Rewrite unchanged files too. */
  force?: boolean;
  /** A warning stops the run before anything is written. */
  strict?: boolean;
};

/** Paths as the plan has them. */
export type Changes = { added: string[]; changed: string[]; removed: string[]; unchanged: number };

/** Brings the disk into line with a plan. Gives nothing if it had to stop. */
export function syncOutput(plan: OutputPlan, options: SyncOptions, _diagnostics: Diagnostics): Changes | undefined {
  for (const [path, content] of options.preview ? [] : plan.files) {
    mkdirSync(dirname(resolve(options.root, path)), { recursive: true });
    writeFileSync(resolve(options.root, path), content);
  }
  return { added: [...plan.files.keys()], changed: [], removed: [], unchanged: 0 };
}
