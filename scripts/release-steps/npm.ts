// Builds what the `files` and `bin` of package.json name.
import { join } from "node:path";
import { flagsForThisMachine } from "../lib/executable.ts";
import { ROOT } from "../lib/run.ts";
import { writeMembers } from "./archives.ts";
import { buildPayload } from "./payload.ts";

// `bin` has one path for all systems. Windows needs the suffix, and the others do not mind it.
const { program, licences } = buildPayload("lhp.exe", flagsForThisMachine());
writeMembers(join(ROOT, "dist/npm"), [program, licences]);
