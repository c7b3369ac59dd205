/** What a source's fields are likely good for, judged by their names and their newest values. */
import type { FieldKind, SampleDocument } from '../../../../common/advice';
import type { SourceOutline } from '../../../../common/app/wizard';
import { isObject } from '../../../../common/json';

export interface Guesses {
  /** Numbers that measure something, as against ids and codes. */
  measures: string[];
  entity?: string;
  member?: string;
  rare?: string;
  message?: string;
  /** Whether documents come on a fixed beat, so that their count says little. */
  regular: boolean;
  /** Whether several share each time, as when every host reports at once. */
  together: boolean;
}

interface Seen {
  name: string;
  kind: FieldKind;
  count: number;
  distinct: number;
  /** In an average value. */
  words: number;
}

const CODE = /(^|[._ -])(id|pid|tid|uid|port|code|status|version|line|year|zip|lat|lon)$|[a-z]Id$/i;
const ENTITY = /host|service|node|instance|server|region|pod|device|sensor/i;
const MEMBER = /(^|[._])ip|user|client|account|customer/i;
const RARE = /process|command|program|destination|country|action|event|status|method/i;
const MESSAGE = /^(message|msg|log|content|text)$/i;
const SENTENCE_WORDS = 3.5;

function valueIn(source: unknown, path: string): unknown {
  if (!isObject(source)) return source;
  if (Object.hasOwn(source, path)) return source[path];
  const key = Object.keys(source).find((name) => path.startsWith(`${name}.`));
  return key === undefined ? undefined : valueIn(source[key], path.slice(key.length + 1));
}

/** A sub-field such as `host.keyword` has the values of its parent. */
export function valuesOf(documents: SampleDocument[], field: string): string[] {
  return documents.flatMap(({ source }) => [valueIn(source, field) ?? []].flat().slice(0, 1)).map(String);
}

function isRegular(documents: SampleDocument[]): boolean {
  const times = [...new Set(documents.map(({ time }) => time))];
  const gaps = times.slice(1).map((time, index) => times[index] - time);
  const usual = [...gaps].sort((a, b) => a - b)[gaps.length >> 1];
  const beat = (times[0] - times[times.length - 1]) / gaps.length;
  // A beat with jitter stays near its grid, where events at random wander off it.
  if (times.every((time, index) => Math.abs(times[0] - index * beat - time) <= 1.2 * beat)) return true;
  return gaps.filter((gap) => Math.abs(gap - usual) <= 0.03 * usual).length >= 0.9 * gaps.length;
}

export function guess({ fields, documents }: SourceOutline): Guesses {
  const seen = fields.map(({ name, kind }): Seen => {
    const values = valuesOf(documents, name);
    const words = values.reduce((sum, value) => sum + value.split(' ').length, 0) / (values.length || 1);
    return { name, kind, words, count: values.length, distinct: new Set(values).size };
  });
  const common = seen.filter(({ count }) => count >= documents.length / 2);
  const varied = ({ distinct }: Seen): boolean => distinct > 1 || documents.length < 2;
  const labels = common.filter(
    ({ kind, words }) => (kind === 'keyword' || kind === 'ip') && words < SENTENCE_WORDS,
  );
  const repeating = labels
    .filter((field) => varied(field) && field.distinct < field.count)
    .sort((a, b) => b.distinct - a.distinct);
  const named = (pattern: RegExp, among: Seen[]): Seen | undefined =>
    among.find(({ name }) => pattern.test(name));
  const texts = common
    .filter(({ kind }) => kind === 'text' || kind === 'keyword')
    .sort((a, b) => b.words - a.words);
  return {
    measures: common
      .filter((field) => field.kind === 'number' && varied(field) && !CODE.test(field.name))
      .map(({ name }) => name),
    entity: (
      named(ENTITY, [...repeating, ...labels]) ??
      repeating.find(({ distinct, count }) => distinct <= count / 3) ??
      repeating[0]
    )?.name,
    member: (named(MEMBER, labels) ?? repeating[0])?.name,
    rare: (named(RARE, labels) ?? repeating[repeating.length - 1])?.name,
    message: (named(MESSAGE, texts) ?? texts.find(({ words }) => words >= SENTENCE_WORDS))?.name,
    regular: isRegular(documents),
    together: new Set(documents.map(({ time }) => time)).size <= documents.length / 2,
  };
}
