import type { Code } from "../../diagnostics/catalogue.ts";
import type { Details, Diagnostics } from "../../diagnostics/diagnostic.ts";
import type { Site } from "../../diagnostics/place.ts";
import type { Reader } from "../../lineage/dataflow.ts";

const MOST_GUESSES = 50;

type Finding = Details & {
  code: Extract<Code, `LHP-RUN-${string}`>;
  /** Only a failure that is certain is an error. */
  certain: boolean;
  message: string;
  site: Site;
};

/** Reports what the run-time checks find, at the level that the command and lhp.yaml ask for. */
export class Findings {
  private guessesLeft = MOST_GUESSES;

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
  add({ flowgroup }: Reader, { certain, ...finding }: Finding): void {
    if (this.ignored.has(finding.code)) return;
    this.diagnostics.add({
      ...finding,
      severity: certain && this.mayFail ? "error" : "warning",
      message: `Flowgroup \`${flowgroup.name}\` of \`${flowgroup.pipeline}\`: ${finding.message}`,
    });
  }
}
