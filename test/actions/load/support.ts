import { compileProject, tableWrite, withActions } from "../../support/project.ts";

/** Compiles a flowgroup whose load, `load_ships`, has this source. */
export function load(source, fields = {}, files = {}) {
  const action = { name: "load_ships", type: "load", source, target: "v_ships", ...fields };
  return compileProject(withActions([action, tableWrite()], files));
}

export function queryOf(result) {
  return result.definitions.find(({ name }) => name === "v_ships").query;
}

export function optionsOf(result) {
  return Object.fromEntries(queryOf(result).read.options ?? []);
}

/** Each error as one line, for tests that look at its code and wording together. */
export function faults({ errors }) {
  return errors.map(({ code, message }) => `${code} ${message}`).join("\n");
}
