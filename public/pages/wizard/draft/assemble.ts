/** From a draft to the configuration that would be saved, and what is wrong with it. */
import { enabledFeatures, splitFields, type Analysis, type Feature } from '../../../../common/analysis';
import { isSplit } from '../../../../common/app/analyses';
import { detectorSchema, type DetectorConfig } from '../../../../common/detector';
import type { Source } from '../../../../common/source';
import { check, type Problem } from '../../../../common/validation';
import { BOUNDS } from '../../../../common/where';
import { isComplete } from './clauses';
import type { Draft, Script } from './draft';

export const scriptPath = ({ name, definition }: Script): string =>
  `source.${definition.type === undefined ? 'script_fields' : 'runtime_fields'}.${name}`;

function scriptsOf(scripts: Script[]): Pick<Source, 'script_fields' | 'runtime_fields'> {
  const [script_fields, runtime_fields] = [false, true].map((typed) => {
    const own = scripts.filter(
      ({ name, definition }) => name !== '' && (definition.type !== undefined) === typed,
    );
    return own.length > 0
      ? Object.fromEntries(own.map(({ name, definition }) => [name, definition]))
      : undefined;
  });
  return { script_fields, runtime_fields };
}

/** Without the rules about a feature or a field that has been taken away. */
function withLiveRules(analysis: Analysis): Analysis {
  const rules = analysis.rules.filter(
    ({ scope, conditions }) =>
      scope.every(({ field }) => splitFields(analysis).includes(field)) &&
      conditions.every(
        ({ feature_id: id }) => id === undefined || analysis.features.some((feature) => feature.id === id),
      ),
  );
  return { ...analysis, rules };
}

export function assemble({ config, scripts }: Draft): DetectorConfig {
  return {
    ...config,
    source: { ...config.source, ...scriptsOf(scripts) },
    analyses: config.analyses.map(withLiveRules),
  };
}

export function countRules({ analyses }: DetectorConfig): number {
  return analyses.flatMap(({ rules }) => rules).length;
}

function* featureProblems({ field, denominator, where = [] }: Feature, at: string): Generator<Problem> {
  if (field === '') yield { field: `${at}.field`, problem: 'choose a field' };
  if (denominator === '') yield { field: `${at}.denominator`, problem: 'choose the field to divide by' };
  for (const [w, condition] of where.entries()) {
    const path = `${at}.where.${w}`;
    if (condition.field === '') yield { field: `${path}.field`, problem: 'choose the field to test' };
    if (condition.in ? condition.in.length === 0 : BOUNDS.every((name) => condition[name] === undefined))
      yield {
        field: `${path}.in`,
        problem: `choose ${condition.in ? 'a value' : 'a lower or an upper limit'}`,
      };
  }
}

function* formProblems({ config, kinds, clauses = [], scripts, texts }: Draft): Generator<Problem> {
  for (const [field, { problem }] of Object.entries(texts)) if (problem) yield { field, problem };
  for (const [index, clause] of clauses.entries()) {
    if (!isComplete(clause))
      yield {
        field: `source.clauses.${index}`,
        problem: `choose ${clause.field ? 'a value' : 'a field'}, or remove this filter`,
      };
  }
  for (const [index, { name }] of scripts.entries()) {
    const field = `source.scripts.${index}`;
    if (name === '') yield { field, problem: 'is required' };
    else if (scripts.findIndex((other) => other.name === name) < index)
      yield { field, problem: 'is used twice' };
  }
  for (const [a, analysis] of config.analyses.entries()) {
    const at = `analyses.${a}`;
    if (enabledFeatures(analysis).length === 0)
      yield { field: `${at}.features`, problem: 'add a feature, or turn one on' };
    if (kinds[a] === 'entity' && !isSplit(analysis))
      yield { field: `${at}.partition`, problem: 'choose the field that names each entity' };
    if (kinds[a] === 'population' && !analysis.over)
      yield { field: `${at}.over`, problem: 'choose the field that names each member' };
    if (kinds[a] === 'rare' && !analysis.by)
      yield { field: `${at}.by`, problem: 'choose the field whose rare values to find' };
    for (const [f, feature] of analysis.features.entries()) {
      yield* featureProblems(feature, `${at}.features.${f}`);
    }
  }
  if (config.categorization?.field === '')
    yield { field: 'categorization.field', problem: 'choose the field that holds the message' };
}

/** All that can be found without the cluster. */
export function problemsOf(draft: Draft): Problem[] {
  const all = [...formProblems(draft), ...check(detectorSchema, assemble(draft)).problems];
  return all.filter(({ field }, index) => all.findIndex((other) => other.field === field) === index);
}
