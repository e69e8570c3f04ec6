import { runCommandLine } from "./cli/run.ts";

if (Bun.isMainThread) runCommandLine(process.argv.slice(2)).then((status) => process.exit(status));
else import("./cli/second-thread.ts").then(({ runSecondThread }) => runSecondThread());
