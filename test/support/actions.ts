// Short forms of actions, for tests about what lies between them.

export const load = (target, source, fields) => ({ name: `load_${target}`, type: "load", source, target, ...fields });

export const files = (target = "v_in", source = {}, fields = {}) =>
  load(target, { type: "cloudfiles", path: "/in/ships", format: "json", ...source }, fields);

export const kafka = (target = "v_in", source = {}, fields = {}) =>
  load(target, { type: "kafka", bootstrap_servers: "broker:9092", subscribe: "ships", ...source }, fields);

export const delta = (target, table, readMode = "stream", options = undefined) =>
  load(target, { type: "delta", catalog: "port", schema: "raw", table, options }, { readMode });

export const query = (target, sql) => load(target, { type: "sql", sql });

export const transform = (transform_type, source, target, fields = {}) => ({
  name: `make_${target}`,
  type: "transform",
  transform_type,
  source,
  target,
  ...fields,
});

export const sql = (source, target, text) => transform("sql", source, target, { sql: text });

export const cdc = (config = {}) => ({ mode: "cdc", cdc_config: { keys: ["id"], sequence_by: "at", ...config } });

export const VIEW = { type: "materialized_view" };

export const sink = (source, sink_name = "out", tableName = "port.out.ships") => ({
  name: `write_${sink_name}`,
  type: "write",
  source,
  write_target: { type: "sink", sink_type: "delta", sink_name, options: { tableName } },
});

/** The files of a project. Each key is `pipeline` or `pipeline/flowgroup`, and holds that flowgroup's actions. */
export function flowgroups(actionsByName) {
  return Object.fromEntries(
    Object.entries(actionsByName).map(([name, actions]) => {
      const [pipeline, flowgroup = "main"] = name.split("/");
      return [`pipelines/${pipeline}/${flowgroup}.yaml`, { pipeline, flowgroup, actions }];
    }),
  );
}

/** Gives every pipeline these settings. */
export function configured(settings, config = {}) {
  return {
    "lhp.yaml": { name: "harbour", pipeline_config: "config.yaml", ...config },
    "config.yaml": { project_defaults: { catalog: "port", schema: "raw", ...settings } },
  };
}
