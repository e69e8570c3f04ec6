import { remembered } from "../../data/collections.ts";
import { isMapping, type KeyPath, type Mapping, merge, type Value, valueAt } from "../../data/value.ts";
import type { Diagnostics } from "../../diagnostics/diagnostic.ts";
import { keySite, type Origin } from "../../diagnostics/place.ts";
import type { Environment } from "../../expand/environment.ts";
import { substitute, type TokenRules } from "../../expand/substitute.ts";
import { JOB_DEFAULTS, warnAboutJobSettings } from "../job-settings.ts";
import { restoreTypes } from "../restore-types.ts";
import type { JobConfig, Layer } from "./job-config.ts";

const MASTER_DEFAULTS: Mapping = { ...JOB_DEFAULTS, queue: { enabled: false } };

const RULES: TokenRules = { dollar: "warn", bare: "keep", secrets: "keep" };

/** What Databricks fills in when a job runs, such as `{{job.id}}`. */
const RUN_TIME_VALUE = /(\{\{[^{}]*\}\})/;

/** Works out each job's settings. A document is resolved and checked once, and only if a job uses it. */
export class JobSettings {
  private readonly resolved = new Map<Layer, Mapping>();

  constructor(
    readonly config: JobConfig,
    private readonly environment: Environment | undefined,
    private readonly diagnostics: Diagnostics,
  ) {}

  get projectDefaults(): Mapping {
    return this.resolve(this.config.defaults);
  }

  ofJob(name: string): Mapping {
    return this.merged(JOB_DEFAULTS, [this.config.defaults, this.config.jobs.get(name)]);
  }

  ofMaster(name: string): Mapping {
    return this.merged(MASTER_DEFAULTS, [this.config.jobs.get(name)]);
  }

  private merged(builtIn: Mapping, given: (Layer | undefined)[]): Mapping {
    const layers = given.filter((layer) => layer !== undefined);
    const settings = layers.map((layer) => this.resolve(layer)).reduce(merge, builtIn);
    const [first] = layers;
    if (!first) return settings;
    const origin: Origin = {
      site: (path = []) =>
        (layers.findLast((layer) => valueAt(layer.settings, path) !== undefined) ?? first).origin.site(path),
    };
    warnAboutJobSettings(settings, origin, this.diagnostics);
    return settings;
  }

  private resolve(layer: Layer | undefined): Mapping {
    if (!layer) return {};
    return remembered(this.resolved, layer, () => {
      if ("tasks" in layer.settings) {
        this.diagnostics.error("LHP-VAL-009", "A job config cannot set `tasks`", keySite(layer.origin, ["tasks"]), {
          help: "Remove it: the tasks come from the dependencies. For other tasks, write a job of your own that runs this one.",
        });
      }
      return this.environment ? withTokens(layer, this.environment, this.diagnostics) : layer.settings;
    });
  }
}

/** Only a value that held a token has its type restored: the others are as the user typed them. */
function withTokens({ settings, origin }: Layer, environment: Environment, diagnostics: Diagnostics): Mapping {
  const replaced = withTexts(settings, [], (text, path) => {
    const place = { diagnostics, site: () => origin.site(path) };
    const pieces = text.split(RUN_TIME_VALUE);
    return pieces.map((piece, index) => (index % 2 ? piece : substitute(piece, environment, RULES, place))).join("");
  }) as Mapping;
  const restored = restoreTypes(replaced);
  return withTexts(replaced, [], (text, path) =>
    text === valueAt(settings, path) ? text : (valueAt(restored, path) ?? text),
  ) as Mapping;
}

function withTexts(value: Value, path: KeyPath, convert: (text: string, path: KeyPath) => Value): Value {
  if (typeof value === "string") return convert(value, path);
  if (Array.isArray(value)) return value.map((item, index) => withTexts(item, [...path, index], convert));
  if (!isMapping(value)) return value;
  return Object.fromEntries(
    Object.entries(value).map(([key, item]) => [key, withTexts(item, [...path, key], convert)]),
  );
}
