import { join, resolve } from "node:path";

const ROOT = join(import.meta.dir, "../..");

const FLAGS = [
  "--compile",
  // Bytecode spares each run the parsing of our source. Without ESM it gives a broken executable.
  "--bytecode",
  "--format=esm",
  "--minify",
  "--keep-names",
  // Otherwise the bunfig.toml of the project in which lhp runs could preload that project's code.
  "--no-compile-autoload-bunfig",
  "--no-compile-autoload-dotenv",
];

/** Compiles lhp, with every template and schema inside it. `extraFlags` can select another platform. */
export function buildExecutable(outfile: string, extraFlags: readonly string[] = []): void {
  const command = [process.execPath, "build", ...FLAGS, ...extraFlags, "src/main.ts", `--outfile=${resolve(outfile)}`];
  const { success, stdout, stderr } = Bun.spawnSync(command, { cwd: ROOT });
  if (!success) throw new Error(`The build failed:\n${stdout}${stderr}`);
}

if (import.meta.main) buildExecutable(process.argv[2] ?? join(ROOT, "dist/lhp"));
