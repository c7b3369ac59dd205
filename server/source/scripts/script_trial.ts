/** Trying a script before a detector uses it. */
import type { ScriptFault, ScriptTrial } from '../../../common/advice';
import type { Cluster, ErrorCause } from '../../../common/cluster';
import { InputError } from '../../../common/errors';
import { isObject, type JsonObject } from '../../../common/json';
import { collectingScript, emittedValues, FIELD_CONTEXTS } from './field_contexts';
import { timeSort } from '../read/raw';
import { MAX_SAMPLES, sampleOf } from '../advice/samples';
import { checkedScript, checkRuntimeType, type PreparedScript } from './scripts';
import { isRequestFault, Searcher, type Scope } from '../searcher';

const CONTEXTS = ['painless_test', 'filter', 'score'];
const TRIAL_FIELD = 'driftwood_trial';

/** The error and all that caused it, outermost first. */
function causesOf(cause: ErrorCause | undefined): ErrorCause[] {
  if (!cause) return [];
  const [shard] = Array.isArray(cause.failed_shards) ? cause.failed_shards : [];
  return [cause, ...causesOf(shard?.reason ?? cause.caused_by)];
}

function positionIn(text: unknown, given: unknown, shift: number): ScriptFault['position'] {
  if (typeof text !== 'string' || !isObject(given) || Number(given.offset) < shift) return undefined;
  const [offset, start, end] = [given.offset, given.start, given.end].map((at) =>
    Math.min(Math.max(Number(at) - shift, 0), text.length),
  );
  const lines = text.slice(0, offset).split('\n');
  return { offset, start, end, line: lines.length, column: lines[lines.length - 1].length + 1 };
}

function outcomeOf(error: unknown, given: unknown, { shift }: PreparedScript): ScriptTrial {
  if (!isRequestFault(error)) throw error;
  const causes = causesOf(error.detail);
  const failure = causes.find(({ type }) => type === 'script_exception');
  if (!failure) return { error: { message: error.message } };
  if (causes.some(({ type }) => type === 'painless_explain_error')) {
    const { to_string: text, painless_class, java_class } = failure as Record<string, string | undefined>;
    return { explained: { to_string: text ?? 'null', painless_class, java_class } };
  }
  const innermost = causes[causes.length - 1];
  const message =
    innermost === failure ? error.message : `${failure.reason}: ${innermost.reason ?? innermost.type}`;
  const text = isObject(given) ? (given.source ?? given.inline) : given;
  return { error: { message, position: positionIn(text, failure.position, shift) } };
}

export interface SampleTrial {
  script: unknown;
  /** With a type, the script is a runtime field's, and calls `emit`. */
  type?: string;
  size?: number;
}

/** Runs a script on the newest documents of a source. */
export async function tryScript(
  cluster: Cluster,
  scope: Scope,
  { script: given, type, size = 5 }: SampleTrial,
): Promise<ScriptTrial> {
  const prepared = checkedScript(given, 'script');
  const { script } = prepared;
  if (type !== undefined) checkRuntimeType(type, 'type');
  const runtime_fields = { ...scope.runtime_fields, ...(type && { [TRIAL_FIELD]: { type, script } }) };
  const body = {
    size: Math.min(size, MAX_SAMPLES),
    _source: true,
    sort: scope.time_field ? timeSort(scope.time_field, 'desc') : undefined,
    ...(type ? { fields: [TRIAL_FIELD] } : { script_fields: { [TRIAL_FIELD]: { script } } }),
  };
  const filters = scope.time_field ? [{ exists: { field: scope.time_field } }] : [];
  try {
    const { hits } = await new Searcher(cluster, { ...scope, runtime_fields }).search(body, { filters });
    return {
      samples: hits.hits.map((hit) => ({ ...sampleOf(hit), values: hit.fields?.[TRIAL_FIELD] ?? [] })),
    };
  } catch (error) {
    return outcomeOf(error, given, prepared);
  }
}

export interface Execution {
  script: unknown;
  context?: string;
  context_setup?: JsonObject;
}

/** Runs a script through `_scripts/painless/_execute`, also in the field contexts that OpenSearch lacks. */
export async function executeScript(
  cluster: Cluster,
  { script: given, context = CONTEXTS[0], context_setup }: Execution,
): Promise<ScriptTrial> {
  const isField = FIELD_CONTEXTS.has(context);
  if (!isField && !CONTEXTS.includes(context)) {
    throw new InputError('context', `must be one of ${[...CONTEXTS, ...FIELD_CONTEXTS.keys()].join(', ')}`);
  }
  if (
    context !== CONTEXTS[0] &&
    (typeof context_setup?.index !== 'string' || !isObject(context_setup.document))
  ) {
    throw new InputError('context_setup', `needs an "index" and a "document" in the context ${context}`);
  }
  const prepared = isField
    ? collectingScript(checkedScript(given, 'script'))
    : checkedScript(given, 'script');
  const body = { script: prepared.script, context: isField ? 'filter' : context, context_setup };
  try {
    return await cluster.request<{ result: unknown }>({
      method: 'POST',
      path: '/_scripts/painless/_execute',
      body,
    });
  } catch (error) {
    const outcome = outcomeOf(error, given, prepared);
    const result = isField ? emittedValues(context, outcome.explained?.to_string) : undefined;
    return result ? { result } : outcome;
  }
}
