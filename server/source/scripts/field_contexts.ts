/**
 * `_execute` has no context with `emit`. So a runtime field's script runs in the filter context, as the body of a
 * function that collects what it emits, and `Debug.explain` carries the values out.
 */
import { InputError } from '../../../common/errors';
import { redirectCalls, terminated, type PreparedScript } from './scripts';

const MARK = 'emitted:';
const SEPARATOR = '\u001f';

const sorted = (texts: string[]): number[] => texts.map(Number).sort((a, b) => a - b);

export const FIELD_CONTEXTS = new Map<string, (texts: string[]) => unknown[]>([
  ['boolean_field', (texts) => texts.map((text) => text === 'true')],
  ['date_field', (texts) => sorted(texts).map((time) => new Date(time).toJSON())],
  ['double_field', sorted],
  ['long_field', sorted],
  ['keyword_field', (texts) => texts.sort()],
  ['ip_field', (texts) => texts.sort()],
  [
    'geo_point_field',
    (texts) => texts.map((text) => ({ type: 'Point', coordinates: text.split(',').map(Number).reverse() })),
  ],
]);

const OPENING = `void e_(List o, def value) { o.add(value.toString()); }
void e_(List o, double lat, double lon) { o.add(lat + ',' + lon); }
void r_(List O, Map doc, Map params) { `;

const CLOSING = `} List out = ['${MARK}']; r_(out, doc, params); Debug.explain(String.join('${SEPARATOR}', out)); return true;`;

export function collectingScript({ script, shift }: PreparedScript): PreparedScript {
  if (typeof script.source !== 'string')
    throw new InputError('script', 'must give its "source" in a field context');
  const [prelude, own] = [script.source.slice(0, shift), script.source.slice(shift)];
  const source = prelude + OPENING + terminated(redirectCalls(own, 'emit', 'e_(O,')) + CLOSING;
  return { script: { ...script, source }, shift: shift + OPENING.length };
}

/** Undefined unless `explained` is what `collectingScript` reported. */
export function emittedValues(context: string, explained: string = ''): unknown[] | undefined {
  const [mark, ...texts] = explained.split(SEPARATOR);
  return mark === MARK ? FIELD_CONTEXTS.get(context)?.(texts) : undefined;
}
