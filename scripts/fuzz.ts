// Feeds damaged input to every parser of ours, and to the whole compiler: bun scripts/fuzz.ts [SECONDS] [FIRST_SEED]
import { isMainThread, parentPort, Worker, workerData } from "node:worker_threads";
import { Random } from "./fuzzing/random.ts";
import { TARGETS } from "./fuzzing/targets.ts";

/** `seed` is shared, so that the main thread sees which case a worker is stuck in. */
type Job = { target: string; milliseconds: number; seed: Int32Array };

const HANG_MS = 10_000;
const FAULTS_SHOWN = 5;

function caseOf(target: string, seed: number) {
  const make = TARGETS[target];
  if (!make) throw new Error(`There is no target ${target}`);
  return make(new Random(Bun.hash.crc32(String(seed))));
}

function report(target: string, seed: number, fault: unknown): void {
  console.error(`${target}, seed ${seed}:`, JSON.stringify(caseOf(target, seed).input), fault);
}

function work({ target, milliseconds, seed }: Job): number {
  let faults = 0;
  for (const end = performance.now() + milliseconds; performance.now() < end; Atomics.add(seed, 0, 1)) {
    try {
      caseOf(target, Atomics.load(seed, 0)).check();
    } catch (fault) {
      if (++faults <= FAULTS_SHOWN) report(target, Atomics.load(seed, 0), fault);
    }
  }
  return faults;
}

function supervise(job: Job): Promise<number> {
  let lastSeen = -1;
  const watch = setInterval(() => {
    const seed = Atomics.load(job.seed, 0);
    if (seed === lastSeen) {
      report(job.target, seed, "It hangs.");
      process.exit(1);
    }
    lastSeen = seed;
  }, HANG_MS);
  const worker = new Worker(import.meta.path, { workerData: job });
  return new Promise<number>((resolve, reject) => worker.on("message", resolve).on("error", reject)).finally(() =>
    clearInterval(watch),
  );
}

if (isMainThread) {
  const [seconds = 120, firstSeed = 0] = process.argv.slice(2).map(Number);
  const targets = Object.keys(TARGETS);
  for (const target of targets) {
    const seed = new Int32Array(new SharedArrayBuffer(4)).fill(firstSeed);
    const faults = await supervise({ target, milliseconds: (seconds * 1000) / targets.length, seed });
    console.log(`${target.padEnd(8)} ${Atomics.load(seed, 0) - firstSeed} cases, ${faults} faults`);
    if (faults > 0) process.exitCode = 1;
  }
} else parentPort?.postMessage(work(workerData as Job));
