import { addTo } from "../../data/collections.ts";
import { listed } from "../../data/words.ts";
import { type Dataflow, isLocal, isTable, type Reader } from "../../lineage/dataflow.ts";
import { cyclicGroups, shortestCycles } from "../../lineage/graph.ts";
import { isFlow } from "../../model/walk.ts";
import { definedNote, type Findings, nameSite } from "./findings.ts";
import { declaredSources } from "./names.ts";

const MOST_NOTES = 10;

/** No dataset may be computed from itself. */
export function checkCircles(dataflow: Dataflow, findings: Findings): void {
  const everyRead = (reader: Reader) =>
    reader.sql ? [...declaredSources(reader), ...reader.reads.map(({ name }) => name)] : declaredSources(reader);
  const graph = graphOf(dataflow, everyRead);
  if (!graph) return;
  const certain = shortestCycles(graphOf(dataflow, declaredSources) ?? new Map<Reader, Reader[]>(), nameOf);
  const certainMembers = new Set(certain.flat());
  const explained = new Set(
    cyclicGroups(graph)
      .filter((group) => group.some((member) => certainMembers.has(member)))
      .flat(),
  );
  for (const circle of certain) report(circle, true, findings);
  for (const circle of shortestCycles(graph, nameOf)) {
    if (!explained.has(circle[0] as Reader)) report(circle, false, findings);
  }
}

/** Nothing, when every dataset is read only by later ones, as nearly always. */
function graphOf(dataflow: Dataflow, readsOf: (reader: Reader) => string[]): Map<Reader, Reader[]> | undefined {
  const graph = new Map<Reader, Reader[]>();
  let leadsBack = false;
  for (const reader of dataflow.readers) {
    const { definition } = reader;
    const consumer = isFlow(definition)
      ? dataflow.find(definition.target)
      : isLocal(definition) || isTable(definition)
        ? reader
        : undefined;
    if (!consumer || (isFlow(definition) && !isTable(consumer.definition))) continue;
    for (const name of readsOf(reader)) {
      const producer = dataflow.find(name);
      if (!producer) continue;
      addTo(graph, producer, consumer);
      leadsBack ||= graph.has(consumer);
    }
  }
  return leadsBack ? graph : undefined;
}

function nameOf({ definition }: Reader): string {
  return "name" in definition ? definition.name : definition.target;
}

function report(circle: Reader[], certain: boolean, findings: Findings): void {
  const [first, ...rest] = circle as [Reader, ...Reader[]];
  const flowgroups = new Set(circle.map(({ flowgroup }) => flowgroup.name));
  const across = flowgroups.size > 1 ? `, across ${listed(flowgroups)}` : "";
  const chain = circle.map((member) => `\`${nameOf(member)}\``).join(" -> ");
  findings.add(first, {
    code: "LHP-RUN-013",
    certain,
    message:
      rest.length === 1
        ? `\`${nameOf(first)}\` reads itself`
        : `datasets read each other in a circle${across}: ${chain}`,
    site: nameSite(first),
    notes: rest
      .slice(0, -1)
      .slice(0, MOST_NOTES)
      .map((member) => definedNote(member, nameOf(member))),
  });
}
