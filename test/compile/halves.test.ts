import { describe, expect, test } from "bun:test";
import { rmSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { writeSampleProject } from "../../scripts/benchmark/sample-project.ts";
import { isOnLinuxX64 } from "../../scripts/lib/executable.ts";
import { ThreadChannel } from "../../src/cli/thread-channel.ts";
import { compile } from "../../src/compile/compile.ts";
import { compileFirstHalf } from "../../src/compile/halves.ts";
import { emptyFolder, lhp, readTree, writeFiles } from "../support/executable.ts";
import { hostOf, sqlLoad, tableWrite } from "../support/project.ts";
import { compileInHalves, resultOf } from "./support.ts";

const OPTIONS = { purpose: "generate", environment: "dev" };

function stream(name, from = "landing") {
  const source = { type: "delta", catalog: "port", schema: "raw", table: from };
  return { name: `load_${name}`, type: "load", readMode: "stream", source, target: `v_${name}` };
}

function flowgroup(pipeline, name, { from, target, ...more } = {}) {
  return { pipeline, flowgroup: name, actions: [stream(name, from), tableWrite(`v_${name}`, name, target)], ...more };
}

const twoPipelines = (more = {}) => ({
  "pipelines/a/ships.yaml": flowgroup("fleet", "ships", more),
  "pipelines/b/berths.yaml": flowgroup("quay", "berths", more),
});

const pivotsOf = (files) => Object.keys(files).filter((path) => path.startsWith("pipelines/"));

/** Wherever the files are cut. Gives the report. */
async function expectSameAsWhole(files) {
  const host = hostOf(files);
  const whole = resultOf(compile(host, OPTIONS), host);
  for (const pivot of pivotsOf(files))
    expect(resultOf(await compileInHalves(host, OPTIONS, pivot), host)).toEqual(whole);
  return whole.report;
}

const occurrences = (report, code) => report.split(`[${code}]`).length - 1;

describe("two halves give what the whole gives", () => {
  test("for a single pipeline", async () => {
    await expectSameAsWhole({
      "pipelines/a.yaml": flowgroup("fleet", "ships"),
      "pipelines/b.yaml": flowgroup("fleet", "tugs"),
    });
  });

  test("for pipelines that span folders and blueprints, with tags, resources and monitoring", async () => {
    const tagged = { target: { tags: { owner: "harbour" } } };
    const report = await expectSameAsWhole({
      "lhp.yaml": {
        name: "harbour",
        pipeline_config: "config/pipeline_config.yaml",
        event_log: { catalog: "port", schema: "logs", name_suffix: "_log" },
        monitoring: { checkpoint_path: "/Volumes/port/logs/marks", job_config_path: "config/job.yaml" },
      },
      "databricks.yml": "bundle:\n  name: harbour\n",
      "config/job.yaml": "max_concurrent_runs: 1\n",
      "config/pipeline_config.yaml": "project_defaults: {catalog: port, schema: raw}\n---\npipeline: gone\n",
      "blueprints/dock.yaml": {
        name: "dock",
        parameters: [{ name: "site" }],
        flowgroups: [flowgroup("quay", "cranes_%{site}", tagged), flowgroup("dock_%{site}", "gates_%{site}")],
      },
      "pipelines/a-dock.yaml": { use_blueprint: "dock", parameters: { site: "north" } },
      "pipelines/a/berths.yaml": flowgroup("quay", "berths", tagged),
      "pipelines/a/ships.yaml": flowgroup("fleet", "ships", tagged),
      "pipelines/b/bollards.yaml": flowgroup("quay", "bollards", tagged),
      "pipelines/b/dock.yaml": { use_blueprint: "dock", parameters: { site: "east" } },
      "pipelines/c/tugs.yaml": flowgroup("fleet", "tugs", tagged),
      "pipelines/c/tides.yaml": flowgroup("weather", "tides"),
    });
    expect(occurrences(report, "LHP-WARN-004")).toBe(1);
  });

  test("for a preset that replaces a setting in both", async () => {
    const defaults = { write_actions: { streaming_table: { comment: "From the preset" } } };
    const report = await expectSameAsWhole({
      ...twoPipelines({ presets: ["told"], target: { comment: "Its own" } }),
      "presets/told.yaml": { name: "told", defaults },
    });
    expect(occurrences(report, "LHP-WARN-006")).toBe(1);
  });

  test("for a warning about a file that both use", async () => {
    const report = await expectSameAsWhole({
      ...twoPipelines({ target: { table_schema: "schemas/ids.yaml" } }),
      "schemas/ids.yaml": "name: ids\nname: ids\ncolumns:\n  - {name: id, type: INT}\n",
    });
    expect(occurrences(report, "LHP-WARN-002")).toBe(1);
  });

  test("for tables that one half defines, and the other streams from or defines again", async () => {
    const view = (pipeline, name) => ({
      pipeline,
      flowgroup: name,
      actions: [sqlLoad(`v_${name}`), tableWrite(`v_${name}`, name, { type: "materialized_view" })],
    });
    const report = await expectSameAsWhole({
      "pipelines/a/fees.yaml": view("fleet", "fees"),
      "pipelines/a/ships.yaml": flowgroup("fleet", "ships", { from: "dues" }),
      "pipelines/a/tugs.yaml": flowgroup("fleet", "tugs"),
      "pipelines/b/berths.yaml": flowgroup("quay", "berths", { from: "fees" }),
      "pipelines/b/dues.yaml": view("quay", "dues"),
      "pipelines/b/tugs.yaml": flowgroup("quay", "tugs"),
    });
    expect([occurrences(report, "LHP-RUN-009"), occurrences(report, "LHP-RUN-007")]).toEqual([2, 1]);
  });
});

describe("the halves give up", () => {
  const readsOtherPipeline = { ...flowgroup("quay", "x"), actions: [stream("x"), tableWrite("v_ships", "x")] };
  const monitored = {
    name: "harbour",
    event_log: { catalog: "port", schema: "logs" },
    monitoring: { pipeline_name: "quay", checkpoint_path: "/Volumes/port/logs/marks", job_config_path: "job.yaml" },
  };

  test.each([
    ["on broken YAML in the first", { "pipelines/a/x.yaml": "a: [" }, "LHP-CFG-009"],
    [
      "on a faulty action in the second",
      { "pipelines/b/x.yaml": flowgroup("quay", "x", { target: { type: "heap" } }) },
      "LHP-VAL-007",
    ],
    [
      "on a flowgroup's name that each has once",
      { "pipelines/b/ships.yaml": flowgroup("fleet", "ships") },
      "LHP-VAL-009",
    ],
    ["on pipelines that differ only in case", { "pipelines/b/x.yaml": flowgroup("Fleet", "x") }, "LHP-WARN-017"],
    ["on a view that another pipeline has", { "pipelines/b/x.yaml": readsOtherPipeline }, "LHP-RUN-012"],
    [
      "on a pipeline that monitoring joins",
      { "lhp.yaml": monitored, "job.yaml": "max_concurrent_runs: 1\n" },
      undefined,
    ],
  ])("%s", async (_name, more, code) => {
    const files = { ...twoPipelines(), ...more };
    const host = hostOf(files);
    expect(compile(host, OPTIONS).diagnostics.at(0)?.code).toBe(code);
    for (const pivot of pivotsOf(files)) expect(await compileInHalves(host, OPTIONS, pivot)).toBeUndefined();
  });

  test("when the other thread fails", async () => {
    const thread = Object.assign(new EventTarget(), { postMessage: () => thread.dispatchEvent(new Event("error")) });
    const task = { options: OPTIONS, pivot: "pipelines/b/berths.yaml" };
    expect(await compileFirstHalf(hostOf(twoPipelines()), task, new ThreadChannel(thread))).toBeUndefined();
  });
});

describe("the executable, on a project that is large enough for two threads", () => {
  const GENERATE = "generate -e dev -pc config/pipeline_config.yaml";

  function largeProject(more = {}) {
    const folder = emptyFolder();
    writeSampleProject(folder, 1200);
    return writeFiles(folder, more);
  }

  function generateBothWays(more) {
    const folder = largeProject(more);
    return ["", " --max-workers 1"].map((flag) => {
      for (const path of ["generated", "resources", ".lhp_state.json"])
        rmSync(join(folder, path), { recursive: true, force: true });
      return { ...lhp(folder, `${GENERATE}${flag}`), tree: readTree(folder) };
    });
  }

  test.if(isOnLinuxX64() && availableParallelism() > 1)("joins two halves, unless told not to", () => {
    const folder = largeProject();
    expect(lhp(folder, `${GENERATE} --verbose`).stderr).toContain("ms  join");
    expect(lhp(folder, `${GENERATE} --verbose --max-workers 1`).stderr).not.toContain("ms  join");
  });

  test("writes and says the same as on one", () => {
    const [two, one] = generateBothWays({});
    expect(two.output).toContain("Generated 1200 flowgroups");
    expect(two).toEqual(one);
  });

  test("reports an error in the last file as on one", () => {
    const [two, one] = generateBothWays({ "pipelines/zz.yaml": "pipeline: zz\nflowgroup: zz\nactions: []\n" });
    expect(two.output).toContain("Flowgroup `zz`: it has no actions");
    expect(two).toEqual(one);
  });
});
