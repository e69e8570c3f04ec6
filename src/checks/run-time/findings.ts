import { sourcePath } from "../../actions/action-graph.ts";
import type { KeyPath } from "../../data/value.ts";
import type { Code } from "../../diagnostics/catalogue.ts";
import type { Details, Diagnostics } from "../../diagnostics/diagnostic.ts";
import type { Note, Site } from "../../diagnostics/place.ts";
import type { NamedRead, Reader } from "../../lineage/dataflow.ts";
import type { Author } from "../../model/model.ts";
import { queryOf } from "../../model/walk.ts";

export type RunCode = Extract<Code, `LHP-RUN-${string}`>;

export type Finding = Details & {
  code: RunCode;
  /** Only a failure that is certain is an error. */
  certain: boolean;
  message: string;
  site: Site;
};

/** Reports what the run-time checks find, at the level that the command and lhp.yaml ask for. */
export class Findings {
  private guessesLeft = 50;

  constructor(
    private readonly diagnostics: Diagnostics,
    private readonly mayFail: boolean,
    private readonly ignored: ReadonlySet<string>,
  ) {}

  /** Looking for a near match costs time in proportion to the project, so only the first findings get one. */
  mayGuess(): boolean {
    return this.guessesLeft-- > 0;
  }

  /** The finding names the pipeline and the flowgroup of the definition at fault. */
  add({ flowgroup }: Pick<Reader, "flowgroup">, { certain, ...finding }: Finding): void {
    if (this.ignored.has(finding.code)) return;
    this.diagnostics.add({
      ...finding,
      severity: certain && this.mayFail ? "error" : "warning",
      message: `Flowgroup \`${flowgroup.name}\` of \`${flowgroup.pipeline}\`: ${finding.message}`,
    });
  }
}

/** Where a definition gets its name. */
export function nameSite({ definition: { action } }: Reader): Site {
  if (action.type !== "write") return action.origin.site([action.fields.target ? "target" : "name"]);
  return action.origin.site(["write_target", action.variant === "sink" ? "sink_name" : "table"]);
}

export function definedNote(reader: Reader, name: string, site = nameSite(reader)): Note {
  const { flowgroup } = reader;
  return {
    text: `The flowgroup \`${flowgroup.name}\` of \`${flowgroup.pipeline}\` defines \`${name}\` here`,
    place: site,
  };
}

/** Where an action's query is written, narrowed to some text in it. */
export function querySite({ definition }: Reader, excerpt?: string): Site {
  const read = queryOf(definition)?.read;
  const { origin, type, fields } = definition.action;
  const holder: KeyPath = type === "load" ? ["source"] : type === "write" ? ["write_target"] : [];
  if (read?.kind === "sql" && read.file !== undefined) {
    const { trail = [], ...place } = origin.site([...holder, "sql_path"]);
    return { file: read.file, excerpt, trail: [{ text: "This file is named here", place }, ...trail] };
  }
  const site = origin.site(type === "test" && !fields.sql ? ["source"] : [...holder, "sql"]);
  // An excerpt that differs for each use of a template would make one fault of the template many.
  return site.isRendered ? site : { ...site, excerpt };
}

/** Where a read is written. */
export function readSite(reader: Reader, read: NamedRead): Site {
  if (read.inSql) return querySite(reader, read.name.slice(read.name.lastIndexOf(".") + 1));
  const { action } = reader.definition;
  return action.type === "load" ? action.origin.site(["source", "table"]) : sourceSite(action, read.name);
}

export function sourceSite(action: Author, name: string): Site {
  const path = action.variant === "streaming_table" && !action.fields.source ? sourcePath(action) : ["source"];
  const { source } = action.fields;
  const index = Array.isArray(source) ? source.indexOf(name) : -1;
  return action.origin.site(index < 0 ? path : [...path, index]);
}
