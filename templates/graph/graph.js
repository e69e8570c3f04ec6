import { byId } from "./elements.js";

/** Pipelines and datasets are two graphs of the same shape: every node has `inputs` and `outputs`. */
export const project = linked(JSON.parse(byId("data").textContent));

function linked(data) {
  const pipelines = data.pipelines.map((pipeline) => ({ ...pipeline, kind: "pipeline", datasets: [] }));
  const { datasets } = data;
  for (const nodes of [pipelines, datasets]) {
    for (const node of nodes) {
      node.id = `${node.kind}:${node.key ?? node.name}`;
      node.inputs = node.inputs.map((position) => nodes[position]);
      node.outputs = [];
      node.files = node.files.map((position) => data.files[position]);
      node.warnings = (node.warnings ?? []).map((position) => data.warnings[position]);
    }
    for (const node of nodes) for (const input of node.inputs) input.outputs.push(node);
  }
  for (const dataset of datasets) {
    dataset.pipelines = dataset.pipelines.map((position) => pipelines[position]);
    for (const pipeline of dataset.pipelines) pipeline.datasets.push(dataset);
  }
  for (const pipeline of pipelines) {
    pipeline.externals = gathered(pipeline.datasets, "inputs").filter(({ kind }) => kind === "external");
    pipeline.warnings = gathered(pipeline.datasets, "warnings");
  }
  return { ...data, pipelines, nodes: new Map([...pipelines, ...datasets].map((node) => [node.id, node])) };
}

/** What the nodes list under `field`, each item once. */
export function gathered(nodes, field) {
  return [...new Set(nodes.flatMap((node) => node[field]))];
}

/** Everything that `direction`, "inputs" or "outputs", leads to, the nearest first. */
export function reached(start, direction) {
  const found = new Set(start[direction]);
  for (const node of found) for (const next of node[direction]) found.add(next);
  found.delete(start);
  return found;
}

export function tablesAmong(datasets) {
  return datasets.filter(({ kind }) => kind === "table");
}

export function isInCycle(node) {
  return node.cycle !== undefined;
}

/** A table's own name, without its catalog and schema. */
export function shortName({ kind, name }) {
  return (kind === "table" || kind === "external" ? name.slice(name.lastIndexOf(".") + 1) : name) || name;
}

export function qualifierOf(node) {
  return node.name.slice(0, Math.max(0, node.name.length - shortName(node).length - 1));
}
