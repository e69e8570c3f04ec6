import { compileProject, sqlLoad, tableWrite, withActions } from "../../support/project.ts";

/** A transform from `v_ships` to `v_<name>`, and a write that uses it. */
export function step(name, fields) {
  const action = { name: `make_${name}`, type: "transform", source: "v_ships", target: `v_${name}`, ...fields };
  return [action, tableWrite(`v_${name}`, name)];
}

export function transform(fields, files = {}) {
  return compileProject(withActions([sqlLoad(), ...step("out", fields)], files));
}

export function outputOf(result) {
  return result.definitions.find(({ name }) => name === "v_out");
}
