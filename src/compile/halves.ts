// A large project is compiled in two halves, one on each of two threads. Together they must give what `compile` gives.
// Wherever they might not, as after any error, they give nothing, and the caller compiles the whole.
import { type TableFacts, withSites } from "../checks/run-time/tables.ts";
import { type Diagnostic, Diagnostics, identityOf } from "../diagnostics/diagnostic.ts";
import type { Site } from "../diagnostics/place.ts";
import type { CompileOptions } from "../model/options.ts";
import { contentOf, type FileContent, type OutputPlan } from "../model/output-plan.ts";
import type { Host } from "../project/host.ts";
import { build, checkBetweenPipelines } from "./compile.ts";
import { type Half, isReadBy, type Roster, rosterOf, takeShare } from "./division.ts";
import { type Progress, type Run, startRun } from "./run.ts";

/** The way to the other half. Messages arrive in order, and are nothing once it has given up. */
export interface Channel {
  send(message: unknown): void;
  receive<Message>(): Promise<Message | undefined>;
  /** Takes the steps one after the other, until a message is there. */
  whileWaiting(steps: (() => unknown)[]): Promise<void>;
}

export type Task = { options: CompileOptions; pivot: string };

type CompiledHalf = { run: Run; tables: TableFacts; plan: OutputPlan };

/** What the second half has found and printed. */
type Delivery = {
  diagnostics: Diagnostic[];
  flowgroupCount: number;
  tables: TableFacts<null>;
  files: Map<string, FileContent>;
};

/** Its remedy is found by searching every pipeline. */
const NEEDS_THE_WHOLE = "LHP-RUN-012";

/** The other runs need the whole model, or only a small part of it. */
export function canBeHalved({ pipeline, sandbox, engine, fromReference }: CompileOptions): boolean {
  return pipeline === undefined && !sandbox && engine !== "spark" && !fromReference;
}

export async function compileFirstHalf(host: Host, { options, pivot }: Task, channel: Channel, progress?: Progress) {
  const first = await compileHalf(host, options, { pivot, isFirst: true }, channel, progress);
  if (!first) return undefined;
  const { run, plan } = first;
  // What is still unprinted then gets printed while the disk is busy.
  await channel.whileWaiting([...plan.files.values()].filter((content) => typeof content === "function"));
  const second = await channel.receive<Delivery>();
  if (!second) return undefined;
  progress?.("join");
  const { diagnostics, workspace } = run;
  const reported = new Set(diagnostics.all.map(topicOf));
  diagnostics.addAll(second.diagnostics.filter((diagnostic) => !reported.has(topicOf(diagnostic))));
  if (hasFindings(first, second.tables)) {
    channel.send("sites");
    const tables = await channel.receive<TableFacts<Site>>();
    if (!tables) return undefined;
    checkBetweenPipelines(run, [first.tables, withSites(tables, (site) => () => site)]);
  }
  for (const [path, content] of second.files) plan.files.set(path, content);
  const flowgroupCount = run.flowgroups.length + second.flowgroupCount;
  return { diagnostics: diagnostics.all, flowgroupCount, project: { workspace, plan: () => plan } };
}

export async function compileSecondHalf(host: Host, { options, pivot }: Task, channel: Channel): Promise<void> {
  const second = await compileHalf(host, options, { pivot, isFirst: false }, channel);
  if (!second) return channel.send(undefined);
  const { run, tables, plan } = second;
  channel.send({
    diagnostics: run.diagnostics.all,
    flowgroupCount: run.flowgroups.length,
    tables: withSites(tables, () => null),
    files: new Map([...plan.files].map(([path, content]) => [path, contentOf(content)])),
  } satisfies Delivery);
  if (await channel.receive<"sites">()) channel.send(withSites(tables, (site) => site()));
}

async function compileHalf(
  host: Host,
  options: CompileOptions,
  half: Half,
  channel: Channel,
  progress?: Progress,
): Promise<CompiledHalf | undefined> {
  const diagnostics = new Diagnostics();
  const started = startRun(host, options, diagnostics, progress, (file) => isReadBy(half, file));
  const own = started?.isWhole ? rosterOf(started) : undefined;
  channel.send(own);
  const other = own && (await channel.receive<Roster>());
  const run = started && own && other && takeShare(started, half, own, other);
  if (!run || run.pipelineNames.length === 0) return undefined;
  const project = build(run, { flowgroups: [...run.named.values()].flat() });
  if (!project || diagnostics.all.some(({ code }) => code === NEEDS_THE_WHOLE)) return undefined;
  return { run, tables: project.tables, plan: project.plan() };
}

/** Both halves read the project's settings, presets and templates, and so say the same about them. */
function topicOf(diagnostic: Diagnostic): string {
  return diagnostic.onceFor ?? identityOf(diagnostic);
}

/** Whether the checks between pipelines find anything. Only then are the second half's sites worth working out. */
function hasFindings({ run, tables }: CompiledHalf, second: TableFacts<null>): boolean {
  const diagnostics = new Diagnostics();
  const nowhere = () => ({ file: "" });
  checkBetweenPipelines({ ...run, diagnostics }, [tables, withSites(second, () => nowhere)]);
  return diagnostics.all.length > 0;
}
