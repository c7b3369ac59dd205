/**
 * Field masking and field-level security. A limited user's requests go to a copy of the index in which the
 * masked values are hashes and the hidden fields do not exist, so the real node does the rest.
 */
import { createHash } from 'node:crypto';
import { createIndex, deleteIndices, indexDocuments, opensearch, uniqueName } from '../opensearch';

/** Top-level fields only. */
export interface Limits {
  masked: string[];
  hidden: string[];
}

export const masked = (value: string): string => createHash('sha256').update(value).digest('hex');

const TERM_QUERIES = ['term', 'terms', 'prefix', 'wildcard', 'match', 'match_phrase'];
const isAmong = (fields: string[], name: unknown): boolean =>
  fields.includes(String(name).replace(/\.keyword$/, ''));

/** A masked field has no terms to look up. */
function blinded(json: any, fields: string[]): any {
  if (Array.isArray(json)) return json.map((item) => blinded(item, fields));
  if (typeof json !== 'object' || json === null) return json;
  if (TERM_QUERIES.some((type) => Object.keys(json[type] ?? {}).some((name) => isAmong(fields, name))))
    return { match_none: {} };
  return Object.fromEntries(Object.entries(json).map(([key, value]) => [key, blinded(value, fields)]));
}

/** The plugin itself turns global ordinals off for a masked user's terms aggregations, but only at the top. */
function ordinalFields(search: any, spareTop: boolean): string[] {
  return Object.values<any>(search?.aggs ?? search?.aggregations ?? {}).flatMap((aggregation) => {
    const sources = (aggregation.composite?.sources ?? []).flatMap(Object.values);
    const users = [...sources, ...(spareTop ? [] : [aggregation])]
      .map(({ terms }) => terms)
      .filter((terms) => terms?.field && !terms.script && terms.execution_hint !== 'map');
    return [...users.map(({ field }) => field), ...ordinalFields(aggregation, false)];
  });
}

export class FieldLimits {
  private readonly prefix = uniqueName('view');
  private readonly copies = new Map<string, Promise<string>>();
  private readonly originals = new Map<string, string>();
  /** By index and field: whether the user who loaded its global ordinals had it masked. */
  private readonly ordinals = new Map<string, boolean>();

  /** The index and the body that give what the plugin would answer this user. */
  async view(index: string, limits: Limits, body: any): Promise<{ index: string; body: any }> {
    const seen = new Set(limits.masked);
    let sent = blinded(body, limits.masked);
    for (const field of ordinalFields(body, limits.masked.length > 0)) {
      const key = `${index} ${field}`;
      if (!this.ordinals.has(key)) this.ordinals.set(key, isAmong(limits.masked, field));
      if (!this.ordinals.get(key)) {
        seen.delete(field);
        continue;
      }
      seen.add(field);
      // Hashes are not in the order of the ordinals, so `after` leads nowhere.
      sent = JSON.parse(JSON.stringify(sent, (name, value) => (name === 'after' ? undefined : value)));
    }
    const isLimited = seen.size + limits.hidden.length > 0;
    return {
      index: isLimited ? await this.copyOf(index, { ...limits, masked: [...seen] }) : index,
      body: sent,
    };
  }

  /** Puts the indices' own names back into a reply. */
  restored(text: string): string {
    return text.replace(new RegExp(`${this.prefix}-\\w+`, 'g'), (copy) => this.originals.get(copy) ?? copy);
  }

  async cleanUp(): Promise<void> {
    await Promise.allSettled(this.copies.values());
    await deleteIndices(`${this.prefix}-*`);
  }

  private async copyOf(index: string, limits: Limits): Promise<string> {
    const key = JSON.stringify([index, limits, (await opensearch('GET', `/${index}/_count`)).count]);
    if (!this.copies.has(key))
      this.copies.set(key, this.copy(index, limits, `${this.prefix}-${this.copies.size}`));
    return this.copies.get(key)!;
  }

  private async copy(index: string, limits: Limits, name: string): Promise<string> {
    const visible = (object: object) =>
      Object.entries(object).filter(([key]) => !limits.hidden.includes(key));
    const [{ mappings }] = Object.values<any>(await opensearch('GET', `/${index}/_mapping`));
    await createIndex(name, Object.fromEntries(visible(mappings.properties ?? {})));
    const { hits } = await opensearch('GET', `/${index}/_search?size=10000`);
    const documents = hits.hits.map(({ _source }) =>
      Object.fromEntries(
        visible(_source).map(([key, value]) => [key, limits.masked.includes(key) ? masked(value) : value]),
      ),
    );
    await indexDocuments(name, documents);
    this.originals.set(name, index);
    return name;
  }
}
