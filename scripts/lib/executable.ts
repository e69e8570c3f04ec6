import { join, resolve } from "node:path";
import { ROOT, run, runScript } from "./run.ts";

const FLAGS = [
  "--compile",
  // Bytecode spares each run the parsing of our source. Without ESM it gives a broken executable.
  "--bytecode",
  "--format=esm",
  "--minify",
  "--keep-names",
  // Without --aot this removes no API, whatever we call: only Bun's own commands.
  // With --trim-locales, a program that formats a number would die on a Windows set to another language.
  "--trim",
  // Otherwise the bunfig.toml of the project in which lhp runs could preload that project's code.
  "--no-compile-autoload-bunfig",
  "--no-compile-autoload-dotenv",
];

/** Compiles lhp, with every template and schema inside it. `extraFlags` can select another platform. */
export function buildExecutable(outfile: string, extraFlags: readonly string[] = [], entry = "src/main.ts"): void {
  run([process.execPath, "build", ...FLAGS, ...extraFlags, entry, `--outfile=${resolve(outfile)}`]);
}

if (import.meta.main) runScript(() => buildExecutable(process.argv[2] ?? join(ROOT, "dist/lhp")));
