import { byId, counted, element } from "./elements.js";
import { gathered, isInCycle, project, qualifierOf, reached, shortName, tablesAmong } from "./graph.js";

const SHOWN_AT_FIRST = 8;

const KEYS = [
  ["/", "Find"],
  ["← ↑ → ↓", "Move"],
  ["Enter", "Select, then open"],
  ["Esc", "Deselect, then go back"],
  ["+ − 0", "Zoom and fit"],
];

/** Describes a node, or else the project. `subject` is what the canvas has open. */
export function describe(node, subject, actions) {
  const parts = node ? nodeParts(node, subject, actions) : projectParts(actions);
  byId("panel").replaceChildren(element("div", {}, parts));
  byId("panel").scrollTo(0, 0);
}

function projectParts({ onGo }) {
  const { pipelines, datasets, cycles, warnings } = project;
  const externals = datasets.filter(({ kind }) => kind === "external");
  const keys = KEYS.flatMap(([key, effect]) => [
    element("dt", {}, [element("kbd", {}, [key])]),
    element("dd", {}, [effect]),
  ]);
  return [
    paragraph("kind", "Project"),
    element("h2", {}, [project.project]),
    paragraph("note", `${counted(pipelines.length, "pipeline")}, ${counted(tablesAmong(datasets).length, "table")}`),
    paragraph("hint", "Select a pipeline to see what it needs and feeds. Double-click it to see its tables."),
    section("Cycles", "cycle", cycles, cycleText),
    warningSection(warnings),
    nodeSection("External sources", "external", externals, onGo),
    element("section", {}, [element("h3", {}, ["Keys"]), element("dl", {}, keys)]),
  ];
}

function nodeParts(node, subject, { onGo, onOpen }) {
  const isPipeline = node.kind === "pipeline";
  const opener = (target, text, className) =>
    target !== subject && element("button", { type: "button", className, onclick: () => onOpen(target) }, [text]);
  const readIn = node.kind === "external" ? gathered(node.outputs, "files") : [];
  return [
    paragraph("kind", kindText(node)),
    element("h2", {}, breakable(shortName(node))),
    qualifierOf(node) && paragraph("note", qualifierOf(node)),
    isInCycle(node) && paragraph("alert", "It is part of a cycle: its data leads back to it."),
    element("div", { className: "actions" }, [
      opener(node, isPipeline ? "Show its tables" : "Show its lineage", "primary"),
      ...(node.pipelines ?? []).map((pipeline) => opener(pipeline, `Open ${pipeline.name}`, "")),
    ]),
    warningSection(node.warnings),
    !isPipeline && fileSection("Defined in", node.files),
    fileSection("Read for tables in", readIn),
    nodeSection("Upstream", "upstream", [...reached(node, "inputs")], onGo),
    nodeSection("Downstream", "downstream", [...reached(node, "outputs")], onGo),
    isPipeline && nodeSection("External sources", "external", node.externals, onGo),
    isPipeline && nodeSection("Tables", "", tablesAmong(node.datasets), onGo),
    isPipeline && fileSection("Defined in", node.files),
  ];
}

function kindText({ kind, stage }) {
  if (kind === "external") return "External source";
  return stage === undefined ? kind : `${kind}, stage ${stage + 1}`;
}

function paragraph(className, text) {
  return element("p", { className }, [text]);
}

function cycleText(text) {
  const colon = text.indexOf(": ");
  const steps = text.slice(colon + 2).replaceAll(" -> ", " → ");
  return element("p", { className: "text" }, [
    element("span", { className: "note" }, [text.slice(0, colon)]),
    element("code", {}, breakable(steps)),
  ]);
}

/** Lets a long name or path wrap between its words. */
function breakable(text) {
  return text.split(/(?<=[_/.])/).flatMap((word) => [word, element("wbr")]);
}

function nodeSection(title, className, nodes, onGo) {
  return section(title, className, nodes, (node) =>
    element(
      "button",
      { type: "button", className: "link", title: node.name, onclick: () => onGo(node) },
      nodeLabel(node),
    ),
  );
}

/** A node's name, and where it belongs. */
export function nodeLabel(node) {
  const home = node.kind === "pipeline" ? "" : (node.pipelines[0]?.name ?? (qualifierOf(node) || "external"));
  return [
    element("span", { className: "name" }, [shortName(node)]),
    element("span", { className: "note home" }, [home]),
  ];
}

function fileSection(title, files) {
  return section(title, "", files, (file) => element("code", {}, breakable(file)));
}

function warningSection(warnings) {
  return section("Reads that may be missing", "warning", warnings, ({ message, place }) =>
    element("p", { className: "text" }, [message, element("code", {}, [place])]),
  );
}

/** A titled list, or nothing if it is empty. A long one is cut short until the reader asks for the rest. */
function section(title, className, items, render) {
  if (items.length === 0) return undefined;
  const rowsOf = (some) => some.map((item) => element("li", {}, [render(item)]));
  const shown = items.length > SHOWN_AT_FIRST + 1 ? SHOWN_AT_FIRST : items.length;
  const list = element("ul", {}, rowsOf(items.slice(0, shown)));
  const more = element("button", { type: "button", className: "more" }, [`Show ${items.length - shown} more`]);
  more.onclick = () => {
    for (const row of rowsOf(items.slice(shown))) list.append(row);
    list.children[shown].querySelector("button")?.focus();
    more.remove();
  };
  const heading = element("h3", {}, [title, element("span", {}, [String(items.length)])]);
  return element("section", { className }, [heading, list, shown < items.length && more]);
}
