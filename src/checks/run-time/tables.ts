import { remembered } from "../../data/collections.ts";
import {
  type Dataflow,
  hasOption,
  isPublished,
  isTable,
  type NamedRead,
  type Reader,
  type Table,
} from "../../lineage/dataflow.ts";
import { normalName } from "../../lineage/names.ts";
import type { Findings } from "./findings.ts";
import { definedNote, nameSite, readSite } from "./sites.ts";

const IDENTITY = /\bGENERATED\s+(?:ALWAYS|BY\s+DEFAULT)\s+AS\s+IDENTITY\b/i;
/** With any of these, a stream survives updates and deletes. */
const CHANGE_OPTIONS = ["skipChangeCommits", "ignoreChanges", "readChangeFeed"];

/** The checks on published tables, which span pipelines. */
export class TableChecks {
  private readonly owners = new Map<string, Reader>();
  /** Streams from tables that their own pipeline does not define. */
  private readonly streams: { reader: Reader; read: NamedRead; table: string }[] = [];

  constructor(private readonly findings: Findings) {}

  add(dataflow: Dataflow): void {
    for (const reader of dataflow.readers) {
      if (isTable(reader.definition)) this.addTable(reader, reader.definition);
      for (const read of reader.reads) {
        if (!read.streaming) continue;
        if (read.dataset) this.checkStream(reader, read, read.dataset);
        else this.streams.push({ reader, read, table: dataflow.fullName(read.name) });
      }
    }
  }

  /** Once every pipeline has been added. */
  checkStreams(): void {
    for (const { reader, read, table } of this.streams) this.checkStream(reader, read, this.owners.get(table));
  }

  private addTable(reader: Reader, table: Table): void {
    checkIdentity(reader, table, this.findings);
    if (!isPublished(table)) return;
    const owner = remembered(this.owners, normalName(table.name), () => reader);
    if (owner.flowgroup.pipeline !== reader.flowgroup.pipeline) reportSecondOwner(reader, owner, table, this.findings);
  }

  private checkStream(reader: Reader, read: NamedRead, owner: Reader | undefined): void {
    if (owner && isTable(owner.definition)) checkStreamedTable(reader, read, owner, owner.definition, this.findings);
  }
}

function checkIdentity(reader: Reader, table: Table, findings: Findings): void {
  const isCdc = table.kind === "streaming_table" && (table.mode === "cdc" || table.mode === "snapshot_cdc");
  const excerpt = isCdc ? IDENTITY.exec(table.settings.schema ?? "")?.[0] : undefined;
  if (!excerpt) return;
  findings.add(reader, {
    code: "LHP-RUN-017",
    certain: false,
    message: `the CDC target \`${table.name}\` has an identity column`,
    site: { ...table.action.origin.site(["write_target", "table_schema"]), excerpt },
  });
}

function reportSecondOwner(reader: Reader, owner: Reader, { name }: Table, findings: Findings): void {
  findings.add(reader, {
    code: "LHP-RUN-007",
    certain: true,
    message: `the table \`${name}\` is also defined by the pipeline \`${owner.flowgroup.pipeline}\``,
    site: nameSite(reader),
    notes: [definedNote(owner, name)],
    help: "A table belongs to one pipeline. Rename one, or move both writers into one pipeline and give the second `create_table: false`.",
  });
}

function checkStreamedTable(reader: Reader, read: NamedRead, owner: Reader, table: Table, findings: Findings): void {
  const subject = `\`${reader.definition.action.name}\` streams from \`${table.name}\``;
  const where = () => ({ site: readSite(reader, read), notes: [definedNote(owner, table.name)] });
  if (table.kind === "materialized_view") {
    const isElsewhere = owner.flowgroup.pipeline !== reader.flowgroup.pipeline;
    findings.add(reader, {
      code: "LHP-RUN-009",
      certain: isElsewhere && !read.inSql && !hasOption(reader, read, "readChangeFeed"),
      message: `${subject}, which is a materialized view`,
      ...where(),
      help: "Read it in batch, into another materialized view; or make it a streaming table.",
    });
  } else if (table.mode !== "standard" && !hasOption(reader, read, ...CHANGE_OPTIONS)) {
    findings.add(reader, {
      code: "LHP-RUN-010",
      certain: false,
      message: `${subject}, whose rows a \`${table.mode}\` flow changes`,
      ...where(),
      help: "The stream fails at the first update or delete. Read the table with a delta load whose `options` have `readChangeFeed: true` to get the changes, or `skipChangeCommits: true` to pass them over.",
    });
  }
}
