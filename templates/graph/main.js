import { draw, firstNode, focusedNode, focusNode, highlight, isDrawn, neighbour } from "./canvas.js";
import { byId, element } from "./elements.js";
import { project, shortName } from "./graph.js";
import { describe } from "./panel.js";
import { startSearch } from "./search.js";
import { startViewport, zoomBy, zoomToFit } from "./viewport.js";
import { viewOf } from "./views.js";

/** What the canvas has open, if not the pipelines, and what is selected. The address holds both, so links work. */
const state = { subject: undefined, selected: undefined };

const actions = { onSelect: select, onOpen: openNode, onGo: goTo };

function show(subject, selected) {
  state.subject = subject;
  draw(viewOf(subject), actions);
  byId("trail").replaceChildren(...trailTo(subject).map(trailButton));
  select(selected);
  focusNode(selected, "center");
}

function select(node) {
  state.selected = node;
  highlight(node);
  describe(node ?? state.subject, state.subject, actions);
  history.replaceState(null, "", addressOf(state.subject, node));
}

function navigate(subject, selected) {
  history.pushState(null, "", addressOf(subject, selected));
  show(subject, selected);
}

function openNode(node) {
  if (node === state.subject) return;
  const staysSelected = node.datasets?.includes(state.selected) ? state.selected : undefined;
  navigate(node, node.kind === "pipeline" ? staysSelected : node);
}

function goTo(node) {
  if (!isDrawn(node)) return navigate(node.kind === "pipeline" ? undefined : node, node);
  select(node);
  focusNode(node, "center");
}

function goBack() {
  if (state.selected && state.selected !== state.subject) select(undefined);
  else if (state.subject) navigate(trailTo(state.subject).at(-2), state.subject);
}

function trailTo(subject) {
  return subject ? [undefined, ...(subject.pipelines?.slice(0, 1) ?? []), subject] : [undefined];
}

function trailButton(subject, position, trail) {
  const text = subject ? shortName(subject) : "Pipelines";
  if (position === trail.length - 1) return element("span", { ariaCurrent: "page" }, [text]);
  return element(
    "button",
    { type: "button", className: "crumb", onclick: () => navigate(subject, trail[position + 1]) },
    [text],
  );
}

function addressOf(subject, selected) {
  const given = Object.entries({ open: subject, select: selected }).filter(([, node]) => node);
  return `#${new URLSearchParams(given.map(([key, node]) => [key, node.id]))}`;
}

function followAddress() {
  const address = new URLSearchParams(location.hash.slice(1));
  show(project.nodes.get(address.get("open")), project.nodes.get(address.get("select")));
}

const SHORTCUTS = new Map([
  ["/", () => byId("search").focus()],
  ["Escape", goBack],
  ["+", () => zoomBy(1.25)],
  ["=", () => zoomBy(1.25)],
  ["-", () => zoomBy(0.8)],
  ["0", zoomToFit],
]);

function onKey(event) {
  const { key, target } = event;
  if (event.ctrlKey || event.metaKey || event.altKey || target === byId("search")) return;
  const node = focusedNode();
  if (SHORTCUTS.has(key)) SHORTCUTS.get(key)();
  else if (key === "Enter" && node && node === state.selected) openNode(node);
  else if (!/^Arrow/.test(key) || byId("panel").contains(target)) return;
  else {
    select(node ? neighbour(node, key) : (state.selected ?? firstNode()));
    focusNode(state.selected);
  }
  event.preventDefault();
}

addEventListener("keydown", onKey);
addEventListener("popstate", followAddress);
byId("zoom-in").onclick = SHORTCUTS.get("+");
byId("zoom-out").onclick = SHORTCUTS.get("-");
byId("zoom-fit").onclick = zoomToFit;
startViewport(() => select(undefined));
startSearch(goTo);
followAddress();
