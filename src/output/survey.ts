import { readFileSync } from "node:fs";
import { remembered } from "../data/collections.ts";
import { sorted } from "../data/words.ts";
import type { Diagnostics } from "../diagnostics/diagnostic.ts";
import type { FileContent, OutputPlan, Sweep } from "../model/output-plan.ts";
import { folderOf, isYamlName, joinPath } from "../project/paths.ts";
import { EDITED_FOLDER, isTemporaryName, type Work } from "./apply.ts";
import { fileHolds } from "./contents.ts";
import { DiskFailure, isInside, type OutputDisk } from "./disk.ts";
import { reportForeignFile, reportObstacle, warnOfEdit, warnOfStandIn } from "./messages.ts";
import { Ownership } from "./ownership.ts";
import type { State } from "./state.ts";
import { warnOfUnnamedFlows } from "./unnamed-flows.ts";

/** Paths as the plan has them. */
export type Changes = { added: string[]; changed: string[]; removed: string[]; unchanged: number };

/** Compares a plan with the disk, and works out what to do. It makes every check, and changes nothing. */
export class Survey {
  readonly changes: Changes = { added: [], changed: [], removed: [], unchanged: 0 };
  readonly work: Work = { copies: new Map(), writes: new Map(), removals: [], prunings: new Set() };
  private readonly ownership: Ownership;
  private readonly clearWays = new Map<string, boolean>();

  constructor(
    private readonly disk: OutputDisk,
    private readonly state: State | undefined,
    private readonly options: { force?: boolean; preview?: boolean; ignoredChecks?: readonly string[] },
    private readonly diagnostics: Diagnostics,
  ) {
    this.ownership = new Ownership(disk, state);
  }

  run(plan: OutputPlan): void {
    for (const [path, content] of plan.files) {
      if (this.isWayClear(folderOf(path))) this.place(path, content, plan.reports?.has(path) ?? false);
    }
    const obsolete = new Set<string>();
    for (const sweep of plan.sweeps) this.sweep(sweep.folder, sweep, plan, obsolete);
    this.changes.removed = sorted(obsolete);
    // A file that is ours only by its neighbour goes first, so that a killed run leaves it still known.
    const { true: alone = [], false: byCompany = [] } = Object.groupBy(
      obsolete,
      (path) => `${this.ownership.isOursAlone(path)}`,
    );
    this.work.removals = [...byCompany, ...alone];
    for (const path of this.changes.removed) this.retire(path, "");
    this.forgetMissing(plan);
  }

  /** Whether a folder exists or can be made, with no link on the way to it. */
  private isWayClear(folder: string): boolean {
    return remembered(this.clearWays, folder, () => {
      if (folder !== folderOf(folder) && !this.isWayClear(folderOf(folder))) return false;
      const kind = this.disk.kind(folder);
      if (kind === undefined || kind === "folder") return true;
      reportObstacle(folder, kind, this.diagnostics);
      return false;
    });
  }

  private place(path: string, content: FileContent, isReport: boolean): void {
    const kind = this.disk.kind(path);
    const isSame = kind === "file" && this.holds(path, content);
    if (kind === "folder" || (kind !== undefined && !isSame && !isReport && !this.ownership.isOurs(path))) {
      this.disk.respelt.delete(path);
      if (kind !== "folder" && isYamlName(path)) warnOfStandIn(path, this.diagnostics);
      else reportForeignFile(path, kind, this.diagnostics);
      return;
    }
    if (isSame && !this.options.force && !this.disk.respelt.has(path)) this.changes.unchanged++;
    else {
      if (kind === "file" && !isSame && !isReport) this.retire(path, content);
      this.changes[kind === undefined ? "added" : "changed"].push(path);
      this.work.writes.set(path, content);
    }
    if (!isReport) this.state?.record(path, content);
  }

  private sweep(folder: string, sweep: Sweep, plan: OutputPlan, obsolete: Set<string>): void {
    for (const [name, kind] of [...this.disk.list(folder)]) {
      const path = joinPath(folder, name);
      if (plan.files.has(path) || isTemporaryName(name)) continue;
      if (kind === "folder" && sweep.deep) this.sweep(path, sweep, plan, obsolete);
      else if (this.ownership.isOurs(path) && (sweep.only?.(path, this.ownership.firstLine(path)) ?? true)) {
        obsolete.add(path);
        if (sweep.deep) this.work.prunings.add(folder);
      }
    }
  }

  /** Says what is lost with a file of ours that is about to be replaced or deleted. */
  private retire(path: string, successor: FileContent): void {
    const bytes = this.read(path, (file) => readFileSync(file));
    if (path.endsWith(".py") && !this.options.ignoredChecks?.includes("LHP-CHG-009"))
      warnOfUnnamedFlows(path, bytes.toString(), successor.toString(), this.diagnostics);
    if (this.state?.isEdited(path, bytes)) this.keepCopy(path, bytes);
    this.state?.forget(path);
  }

  /** An earlier copy is never replaced. */
  private keepCopy(path: string, bytes: Buffer): void {
    const first = `${EDITED_FOLDER}/${path.replace(/^(?:([A-Za-z]):|\/)/, "$1")}`;
    if (!this.isWayClear(folderOf(first))) return;
    let copy = first;
    for (let number = 2; this.disk.kind(copy) !== undefined; number++) {
      if (this.disk.kind(copy) === "file" && this.holds(copy, bytes)) break;
      copy = `${first}.${number}`;
    }
    this.work.copies.set(copy, bytes);
    warnOfEdit(path, copy, this.options.preview ?? false, this.diagnostics);
  }

  /** Listed files that are gone: by hand, or by a run that was killed before it removed their folders. */
  private forgetMissing({ files, sweeps }: OutputPlan): void {
    for (const path of this.state?.paths() ?? []) {
      const sweep = files.has(path) ? undefined : sweeps.find(({ folder }) => isInside(path, folder));
      if (!sweep || this.disk.kind(path) !== undefined) continue;
      this.state?.forget(path);
      let folder = folderOf(path);
      while (isInside(folder, sweep.folder) && this.disk.kind(folder) !== "folder") folder = folderOf(folder);
      if (sweep.deep && this.disk.kind(folder) === "folder") this.work.prunings.add(folder);
    }
  }

  private holds(path: string, content: FileContent): boolean {
    return this.read(path, (file) => fileHolds(file, content));
  }

  private read<Result>(path: string, reader: (file: string) => Result): Result {
    try {
      return reader(this.disk.absolute(path));
    } catch (error) {
      throw new DiskFailure(path, "read", error);
    }
  }
}
