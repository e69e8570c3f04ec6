import { remembered } from "../data/collections.ts";
import {
  isMapping,
  type KeyPath,
  keyText,
  lookup,
  type Mapping,
  pathText,
  storedKey,
  type Value,
} from "../data/value.ts";
import { closest, listed } from "../data/words.ts";
import type { Diagnostics } from "../diagnostics/diagnostic.ts";
import { keySite, type Note, type Origin, type Site } from "../diagnostics/place.ts";
import { renderedValue } from "../jinja/literal.ts";
import { compileJinja, type JinjaTemplate } from "../jinja/render.ts";
import type { ProjectFiles } from "../project/files.ts";
import { projectPath } from "../project/paths.ts";
import type { ValueKind } from "../schema/fields.ts";
import { missingParameters } from "./parameters.ts";
import type { Template } from "./templates.ts";
import { BARE_TOKEN } from "./tokens.ts";
import { kindsAt, type Vocabulary } from "./vocabulary.ts";

const TAG_OPENING = /\{%[-+]?\s*(?:if|for|set|with|filter|macro|call|raw)\b/;

export function holdsJinja(text: string): boolean {
  return (text.includes("{{") && text.includes("}}")) || TAG_OPENING.test(text);
}

/** One flowgroup's use of a template. */
export type TemplateUse = {
  template: Template;
  given: Mapping;
  /** The flowgroup's. */
  origin: Origin;
};

export type RenderedAction = { fields: Mapping /** The SQL file that was rendered into it. */; sqlFile?: string };

type Rendering = { use: TemplateUse; names: Mapping; diagnostics: Diagnostics };
type Builder = (rendering: Rendering) => Value;

export function useTrail({ origin }: TemplateUse): Note[] {
  const { trail = [], ...place } = origin.site(["use_template"]);
  return [{ text: "This template is used here", place }, ...trail];
}

/** Renders templates. Each is taken apart once, into the parts that hold Jinja and the parts that all its uses share. */
export class TemplateRenderer {
  private readonly builders = new Map<Template, (Builder | undefined)[]>();
  private readonly sqlFiles = new Map<string, JinjaTemplate | undefined>();

  constructor(
    private readonly files: ProjectFiles,
    private readonly vocabulary: Vocabulary,
  ) {}

  render(use: TemplateUse, diagnostics: Diagnostics): RenderedAction[] | undefined {
    const { template } = use;
    const names = namesOf(use, diagnostics);
    if (!names) return undefined;
    const errorsBefore = diagnostics.errorCount;
    const rendering = { use, names, diagnostics };
    const builders = remembered(this.builders, template, () =>
      template.actions.map((action, index) => this.builder(action, ["actions", index])),
    );
    const actions = template.actions.map(
      (action, index) => (builders[index]?.(rendering) as Mapping | undefined) ?? action,
    );
    const rendered =
      diagnostics.errorCount > errorsBefore ? [] : actions.map((action) => this.withSqlFile(action, rendering));
    return diagnostics.errorCount > errorsBefore ? undefined : rendered;
  }

  /** Nothing, for a value without Jinja. */
  private builder(value: Value, path: KeyPath): Builder | undefined {
    if (typeof value === "string") {
      const render = textBuilder(value, path, false);
      const kinds = render && kindsAt(path.slice(2), this.vocabulary);
      return render && ((rendering) => convert(render(rendering), kinds));
    }
    if (Array.isArray(value)) {
      const items = value.map((item, index) => this.builder(item, [...path, index]));
      if (!items.some(Boolean)) return undefined;
      return (rendering) => value.map((item, index) => (items[index] ? items[index](rendering) : item));
    }
    if (!isMapping(value)) return undefined;
    const parts = Object.entries(value).map(([key, entry]) => {
      const at = [...path, key];
      return { key, entry, buildKey: textBuilder(keyText(key), at, true), build: this.builder(entry, at) };
    });
    if (!parts.some(({ buildKey, build }) => buildKey || build)) return undefined;
    return (rendering) => {
      const built: Mapping = {};
      for (const { key, entry, buildKey, build } of parts) {
        built[buildKey ? storedKey(buildKey(rendering)) : key] = build ? build(rendering) : entry;
      }
      return built;
    };
  }

  private withSqlFile(action: Mapping, { use, names, diagnostics }: Rendering): RenderedAction {
    const key = sqlHolderOf(action);
    const holder = key === "" ? action : key && action[key];
    if (
      !isMapping(holder) ||
      holder.sql ||
      typeof holder.sql_path !== "string" ||
      holder.sql_path.search(BARE_TOKEN) >= 0
    ) {
      return { fields: action };
    }
    const file = projectPath(holder.sql_path);
    const jinja = remembered(this.sqlFiles, file, () => {
      const text = this.files.exists(file) ? this.files.text(file, { diagnostics }) : undefined;
      return text && (text.includes("{{") || TAG_OPENING.test(text) || /\{#.*#\}/s.test(text))
        ? compileJinja(text)
        : undefined;
    });
    if (!jinja) return { fields: action };
    const result = jinja.render(names, { strict: true });
    const sql = typeof result === "string" ? result.trim() : "";
    if (sql === "") {
      const fault =
        typeof result === "string"
          ? { message: "it renders as nothing", offset: 0, help: "Make it give a query for these parameters." }
          : result;
      const range = { start: fault.offset, end: fault.offset + (fault.excerpt?.length ?? 1) };
      const message = `Jinja fault in \`${file}\`, the \`sql_path\` of \`${use.template.file}\`: ${fault.message}`;
      diagnostics.error("LHP-CFG-071", message, { file, range, trail: useTrail(use) }, { help: fault.help });
    }
    return { fields: key ? { ...action, [key]: { ...holder, sql } } : { ...action, sql }, sqlFile: file };
  }
}

/** The field whose `sql_path` may be rendered; `""` for the action itself. */
function sqlHolderOf({ type, source, transform_type, write_target: target }: Mapping): string | undefined {
  if (type === "transform" && transform_type === "sql") return "";
  if (type === "load" && isMapping(source) && source.type === "sql") return "source";
  return type === "write" && isMapping(target) && target.type === "materialized_view" ? "write_target" : undefined;
}

function namesOf({ template, given, origin }: TemplateUse, diagnostics: Diagnostics): Mapping | undefined {
  const missing = missingParameters(template.parameters, (name) => lookup(given, name));
  if (missing.length > 0) {
    const undeclared = Object.keys(given).filter((key) => !template.parameters.some(({ name }) => name === key));
    const [meant, slip] = missing.map((name) => [name, closest(name, undeclared)]).find(([, guess]) => guess) ?? [];
    const site = slip ? keySite(origin, ["template_parameters", slip]) : origin.site(["use_template"]);
    return diagnostics.error("LHP-CFG-012", `The template \`${template.file}\` requires ${listed(missing)}`, site, {
      help: slip
        ? `Did you mean \`${meant}\` where it says \`${slip}\`?`
        : `Give ${listed(missing)} under \`template_parameters:\`.`,
    });
  }
  const names = { ...given };
  for (const { name, default: value } of template.parameters) {
    if (value !== undefined && lookup(given, name) === undefined) names[storedKey(name)] = value;
  }
  return names;
}

function textBuilder(text: string, path: KeyPath, onKey: boolean): ((rendering: Rendering) => string) | undefined {
  if (!holdsJinja(text)) return undefined;
  const jinja = compileJinja(text);
  return ({ use, names, diagnostics }) => {
    const { file, parameters } = use.template;
    const site = (excerpt?: string): Site => ({ file, path, onKey, excerpt, trail: useTrail(use) });
    const onUndefinedName = (name: string) => {
      if (parameters.some((parameter) => parameter.name === name)) return;
      const guess = closest(name, [...parameters.map((parameter) => parameter.name), ...Object.keys(names)]);
      diagnostics.warn(
        "LHP-WARN-008",
        `\`${name}\` is neither declared nor given, so it prints as nothing`,
        site(name),
        {
          help: guess ? `Did you mean \`${guess}\`?` : `Declare \`${name}\` under the template's \`parameters\`.`,
        },
      );
    };
    const result = jinja.render(names, { onUndefinedName });
    if (typeof result === "string") return result;
    const message = `Jinja fault in \`${pathText(path)}\` of \`${file}\`: ${result.message}`;
    diagnostics.error("LHP-CFG-071", message, site(result.excerpt), { help: result.help });
    return text;
  };
}

/** A place that can hold text, but not the kind of value that the text looks like, keeps the text. */
function convert(text: string, kinds: readonly ValueKind[] | undefined): Value {
  const value = renderedValue(text);
  if (value === null || typeof value === "string" || !kinds?.includes("string")) return value;
  const kind =
    typeof value === "boolean" ? "boolean" : Array.isArray(value) ? "array" : isMapping(value) ? "object" : "integer";
  return kinds.includes(kind) ? value : text;
}
