import { isMapping, type Mapping, type Value } from "../data/value.ts";
import { listed } from "../data/words.ts";
import type { Diagnostics } from "../diagnostics/diagnostic.ts";
import { type Origin, within } from "../diagnostics/place.ts";
import type { Workspace } from "../project/workspace.ts";
import { asText } from "../schema/fields.ts";
import { readFields, reportUnknownKey } from "../schema/read.ts";
import { ActionOrigin, type Ingredients } from "./action-origin.ts";
import { TokenReplacer } from "./action-tokens.ts";
import { PresetApplier } from "./apply-presets.ts";
import { type Declaration, FlowgroupSchema, hasIdentity, reportIdentity, subjectOf } from "./declaration.ts";
import type { Environment } from "./environment.ts";
import type { ExpandedFlowgroup } from "./flowgroup.ts";
import { metadataLevels } from "./metadata-levels.ts";
import { withCustomSource, withSplitDatabase } from "./older-forms.ts";
import { PresetLayers } from "./preset-layers.ts";
import { selectionOf } from "./preset-settings.ts";
import { type Presets, readPresets } from "./presets.ts";
import { type RenderedAction, TemplateRenderer } from "./render-template.ts";
import { LENIENT_RULES, type TokenRules } from "./substitute.ts";
import { findTemplate } from "./templates.ts";
import { Variables } from "./variables.ts";
import type { Vocabulary } from "./vocabulary.ts";

export type ExpandSettings = { vocabulary: Vocabulary; includeTests: boolean; tokenRules: TokenRules };

/** A declaration whose names are known, so that it can be selected before the rest of it is expanded. */
export type NamedFlowgroup = { pipeline: string; name: string; declaration: Declaration; variables?: Variables };

const FIELDS_WITH_VARIABLES = [
  "job_name",
  "use_template",
  "presets",
  "template_parameters",
  "operational_metadata",
  "actions",
];

/** Takes flowgroups through variables, their template, presets and tokens, in that order. */
export class Expander {
  readonly presets: Presets;
  private readonly layers: PresetLayers;
  private readonly applier = new PresetApplier();
  private readonly renderer: TemplateRenderer;
  private readonly tokens: TokenReplacer;
  private readonly lenientTokens: TokenReplacer;

  constructor(
    private readonly workspace: Workspace,
    private readonly environment: Environment,
    private readonly settings: ExpandSettings,
    diagnostics: Diagnostics,
  ) {
    this.presets = readPresets(workspace, diagnostics);
    this.layers = new PresetLayers(this.presets, settings.vocabulary);
    this.renderer = new TemplateRenderer(workspace.files, settings.vocabulary);
    this.tokens = new TokenReplacer(environment, settings.tokenRules);
    this.lenientTokens = new TokenReplacer(environment, LENIENT_RULES);
  }

  /** Leaves out the flowgroups whose names are faulty, or taken by an earlier one. */
  nameAll(declarations: readonly Declaration[], diagnostics: Diagnostics): NamedFlowgroup[] {
    const firsts = new Map<string, NamedFlowgroup>();
    for (const declaration of declarations) {
      const named = this.name(declaration, diagnostics);
      if (!named) continue;
      const key = `${named.pipeline}\0${named.name}`;
      const first = firsts.get(key);
      if (first) reportRepeated(named, first.declaration, diagnostics);
      else firsts.set(key, named);
    }
    return [...firsts.values()];
  }

  private name(declaration: Declaration, diagnostics: Diagnostics): NamedFlowgroup | undefined {
    const errorsBefore = diagnostics.errorCount;
    const variables = Variables.of(declaration, this.settings.vocabulary);
    const resolve = (key: "pipeline" | "flowgroup") => {
      const written = asText(declaration.fields[key]) ?? "";
      if (!written.includes("{")) return written;
      if (declaration.instantiation) refuseTokens(written, key, declaration.origin, diagnostics);
      const text = variables?.resolve(written, [key], diagnostics) ?? written;
      return diagnostics.errorCount > errorsBefore
        ? written
        : String(this.tokens.inValue(text, within(declaration.origin, [key]), diagnostics));
    };
    const named = { pipeline: resolve("pipeline"), name: resolve("flowgroup"), declaration, variables };
    return diagnostics.errorCount > errorsBefore ? undefined : named;
  }

  expand(
    { pipeline, name, declaration, variables }: NamedFlowgroup,
    diagnostics: Diagnostics,
  ): ExpandedFlowgroup | undefined {
    const errorsBefore = diagnostics.errorCount;
    const { origin, file } = declaration;
    const fields = variables ? this.withVariables(declaration, variables, diagnostics) : declaration.fields;
    if (!fields) return undefined;
    const ingredients: Ingredients = { declaration, environment: this.environment, layers: [] };
    const rendered = this.renderTemplate(fields, ingredients, diagnostics);
    const presetNames = selectionOf(fields.presets);
    if (Array.isArray(presetNames) && presetNames.length > 0) {
      const layer = this.layers.ofFlowgroup(presetNames, within(origin, ["presets"]), diagnostics);
      if (layer) ingredients.layers.push(layer);
    }
    if (diagnostics.errorCount > errorsBefore) return undefined;
    const flowgroup: ExpandedFlowgroup = {
      pipeline,
      name,
      jobName:
        asText(fields.job_name && this.tokens.inValue(fields.job_name, within(origin, ["job_name"]), diagnostics)) ||
        undefined,
      file,
      blueprint: declaration.instantiation?.blueprint,
      origin,
      actions: [],
      droppedTests: [],
      metadata: metadataLevels(fields, ingredients, this.tokens, diagnostics),
    };
    for (const [index, action] of (Array.isArray(fields.actions) ? fields.actions : []).entries()) {
      this.addAction(flowgroup, action, ingredients, index, undefined, diagnostics);
    }
    // A token that a parameter lacks would be reported again wherever the template puts it.
    const errorsBeforeParameters = diagnostics.errorCount;
    if (fields.template_parameters)
      this.tokens.check(fields.template_parameters, within(origin, ["template_parameters"]), diagnostics);
    for (const [index, action] of diagnostics.errorCount > errorsBeforeParameters ? [] : rendered.entries()) {
      this.addAction(flowgroup, action.fields, ingredients, index, action, diagnostics);
    }
    if (variables && diagnostics.errorCount === errorsBefore) {
      for (const { text, origin } of variables.expanded(diagnostics)) this.tokens.check(text, origin, diagnostics);
    }
    return diagnostics.errorCount > errorsBefore ? undefined : flowgroup;
  }

  private withVariables(declaration: Declaration, variables: Variables, diagnostics: Diagnostics): Mapping | undefined {
    const errorsBefore = diagnostics.errorCount;
    const fields = { ...declaration.fields };
    for (const key of FIELDS_WITH_VARIABLES) {
      const value = fields[key];
      if (value !== undefined) fields[key] = variables.resolve(value, [key], diagnostics);
    }
    if (declaration.instantiation && diagnostics.errorCount === errorsBefore) {
      const codes = { missing: "LHP-VAL-001", invalid: "LHP-VAL-001", unknown: "ignore" } as const;
      const subject = subjectOf("Flowgroup", fields.flowgroup);
      readFields(FlowgroupSchema, fields, { origin: declaration.origin, diagnostics, subject, codes });
    }
    return diagnostics.errorCount > errorsBefore ? undefined : fields;
  }

  /** Also adds the template and its presets to the ingredients. */
  private renderTemplate(fields: Mapping, ingredients: Ingredients, diagnostics: Diagnostics): RenderedAction[] {
    const written = asText(fields.use_template);
    const { origin } = ingredients.declaration;
    const template = written
      ? findTemplate(this.workspace, written, () => origin.site(["use_template"]), diagnostics)
      : undefined;
    if (!template) return [];
    ingredients.use = {
      template,
      given: isMapping(fields.template_parameters) ? fields.template_parameters : {},
      origin,
    };
    const layer = template.presets.length > 0 ? this.layers.ofTemplate(template, diagnostics) : undefined;
    if (layer) ingredients.layers.push(layer);
    return this.renderer.render(ingredients.use, diagnostics) ?? [];
  }

  private addAction(
    flowgroup: ExpandedFlowgroup,
    written: Value,
    ingredients: Ingredients,
    index: number,
    rendered: RenderedAction | undefined,
    diagnostics: Diagnostics,
  ): void {
    const own = isMapping(written) ? withCustomSource(written) : {};
    const origin = new ActionOrigin(ingredients, own, index, rendered !== undefined, rendered?.sqlFile);
    if (!hasIdentity(own)) {
      reportIdentity(written, origin, diagnostics);
      return;
    }
    const { type } = own;
    let fields = this.withoutUnknownKeys(own, origin, diagnostics);
    if (type === "test" && !this.settings.includeTests) {
      const source = fields.source ?? null;
      const resolved = this.lenientTokens.inValue(source, origin, diagnostics);
      if (resolved !== source) fields = { ...fields, source: resolved };
      flowgroup.droppedTests.push({ name: asText(fields.name) ?? "", type, fields, origin });
      return;
    }
    fields = this.applier.apply(fields, ingredients.layers, origin, diagnostics);
    fields = withSplitDatabase(this.tokens.inAction(fields, origin, diagnostics));
    flowgroup.actions.push({ name: asText(fields.name) ?? "", type, fields, origin });
  }

  private withoutUnknownKeys(action: Mapping, origin: Origin, diagnostics: Diagnostics): Mapping {
    const { actionKeys } = this.settings.vocabulary;
    let known = action;
    for (const key in action) {
      if (actionKeys.has(key)) continue;
      reportUnknownKey([key], actionKeys, "action", "warn", {
        origin,
        diagnostics,
        subject: subjectOf("Action", action.name),
      });
      const { [key]: _, ...rest } = known;
      known = rest;
    }
    return known;
  }
}

function refuseTokens(written: string, key: string, origin: Origin, diagnostics: Diagnostics): void {
  if (!written.includes("${")) return;
  diagnostics.error("LHP-VAL-044", `A blueprint's \`${key}\` cannot hold a token: \`${written}\``, origin.site([key]), {
    help: "Use a `%{parameter}` here. An instance may give that parameter a token as its value.",
  });
}

function reportRepeated(
  { pipeline, name, declaration }: NamedFlowgroup,
  first: Declaration,
  diagnostics: Diagnostics,
): void {
  const files = new Set([first, declaration].map(({ instantiation, file }) => instantiation?.instanceFile ?? file));
  const bothMade = first.instantiation && declaration.instantiation;
  const message = `The pipeline \`${pipeline}\` gets two flowgroups named \`${name}\`, from ${listed(files)}`;
  diagnostics.error(bothMade ? "LHP-VAL-045" : "LHP-VAL-009", message, declaration.origin.site(["flowgroup"]), {
    notes: [{ text: "The other is here", place: first.origin.site(["flowgroup"]) }],
    help: bothMade ? "Put a parameter that tells them apart into `pipeline` or `flowgroup`." : "Rename one of them.",
  });
}
