import { ThreadChannel } from "../../src/cli/thread-channel.ts";
import { compileFirstHalf, compileSecondHalf } from "../../src/compile/halves.ts";
import { contentOf } from "../../src/model/output-plan.ts";
import { rendered } from "../support/rendering.ts";

/** Both halves on this thread, joined by a real channel, so that only what can pass between threads does. */
export async function compileInHalves(host, options, pivot) {
  const { port1, port2 } = new MessageChannel();
  try {
    compileSecondHalf(host, { options, pivot }, new ThreadChannel(port2));
    return await compileFirstHalf(host, { options, pivot }, new ThreadChannel(port1));
  } finally {
    port1.close();
  }
}

/** All that a user sees of a compilation. */
export function resultOf({ diagnostics, flowgroupCount, project }, host) {
  const plan = project?.plan();
  return {
    report: rendered(diagnostics, host).text,
    flowgroupCount,
    files: plan && Object.fromEntries([...plan.files].map(([path, content]) => [path, contentOf(content)])),
    swept: plan?.sweeps.map(({ folder }) => folder),
    roots: plan?.roots,
  };
}
