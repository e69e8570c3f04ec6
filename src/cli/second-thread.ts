import { availableParallelism } from "node:os";
import { canBeHalved, compileFirstHalf, compileSecondHalf, type Task } from "../compile/halves.ts";
import type { Progress } from "../compile/run.ts";
import { isMachineCode } from "../data/build.ts";
import { Diagnostics } from "../diagnostics/diagnostic.ts";
import type { CompileOptions } from "../model/options.ts";
import { findFlowgroupFiles } from "../project/discovery.ts";
import { diskHost, MANY_FILES } from "../project/disk-host.ts";
import { openWorkspace } from "../project/workspace.ts";
import type { Project } from "./context.ts";
import { ThreadChannel } from "./thread-channel.ts";

/** Gives nothing where one thread should compile the whole instead. */
export async function compileOnTwoThreads({ root, host }: Project, options: CompileOptions, progress: Progress) {
  if (!isMachineCode() || !canBeHalved(options) || availableParallelism() < 2) return undefined;
  const workspace = openWorkspace(host, new Diagnostics());
  const files = workspace ? findFlowgroupFiles(workspace, new Diagnostics()) : [];
  const worker = files.length >= MANY_FILES ? startThread() : undefined;
  if (!worker) return undefined;
  const task = { options, pivot: files[files.length >> 1] as string };
  try {
    const channel = new ThreadChannel(worker);
    channel.send({ ...task, root });
    return await compileFirstHalf(host, task, channel, progress);
  } finally {
    worker.terminate();
  }
}

export async function runSecondThread(): Promise<void> {
  const channel = new ThreadChannel(globalThis as unknown as Worker);
  const task = await channel.receive<Task & { root: string }>();
  if (task) await compileSecondHalf(diskHost(task.root), task, channel);
}

function startThread(): Worker | undefined {
  try {
    // The executable's own entry point, by its absolute path: a relative one could name a file of the project.
    return new Worker(Bun.main);
  } catch {
    return undefined;
  }
}
