import { sqlLoad } from "../support/project.ts";

/** A flowgroup that makes the table `port.<layer>.<table>` from other tables. */
export function tableFrom(pipeline, name, ...inputs) {
  const [schema, table] = name.split(".");
  const sql = `SELECT * FROM ${inputs.map((input) => `port.${input}`).join(", ")}`;
  const write_target = { type: "materialized_view", catalog: "port", schema, table };
  const actions = [
    sqlLoad(`v_${table}`, { source: { type: "sql", sql } }),
    { name: "write", type: "write", source: `v_${table}`, write_target },
  ];
  return [`pipelines/${schema}/${table}.yaml`, { pipeline, flowgroup: table, actions }];
}

/** A small project with four stages. */
export const HARBOUR = Object.fromEntries([
  tableFrom("traffic_raw", "raw.positions", "landing.ais_feed"),
  tableFrom("traffic_raw", "raw.vessels", "landing.ship_register"),
  tableFrom("cargo_raw", "raw.manifests", "landing.customs_feed"),
  tableFrom("cargo_raw", "raw.crane_moves", "landing.terminal_events"),
  tableFrom("weather_raw", "raw.tides", "landing.tide_gauges"),
  tableFrom("finance_raw", "raw.tariffs", "landing.tariff_book"),
  tableFrom("traffic_clean", "clean.ships", "raw.vessels"),
  tableFrom("traffic_clean", "clean.tracks", "raw.positions", "clean.ships"),
  tableFrom("cargo_clean", "clean.containers", "raw.manifests"),
  tableFrom("cargo_clean", "clean.moves", "raw.crane_moves"),
  tableFrom("weather_clean", "clean.tide_windows", "raw.tides"),
  tableFrom("port_calls", "core.port_calls", "clean.tracks", "clean.ships"),
  tableFrom("port_calls", "core.berth_stays", "core.port_calls", "clean.moves"),
  tableFrom("port_calls", "core.waiting_times", "core.port_calls", "clean.tide_windows"),
  tableFrom("yard", "core.dwell_times", "clean.containers", "clean.moves"),
  tableFrom("billing", "mart.invoices", "core.berth_stays", "core.dwell_times", "raw.tariffs"),
  tableFrom("operations", "mart.berth_use", "core.berth_stays"),
  tableFrom("operations", "mart.delays", "core.waiting_times"),
  tableFrom("emissions", "mart.idling", "core.waiting_times"),
]);
