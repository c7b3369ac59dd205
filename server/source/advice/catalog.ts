/** What a user can choose from. */
import type { IndexChoice, SourceField } from '../../../common/advice';
import { hasStatus, type Cluster } from '../../../common/cluster';
import { explainLookupFilter } from '../access/lookup_filter';
import { mappedFields, type MappedField } from '../field_types';
import { indexPath } from '../indices';
import { Searcher, type Scope } from '../searcher';

const MAX_CHOICES = 1000;

type Resolved = Record<'indices' | 'aliases' | 'data_streams', Array<{ name: string; data_stream?: string }>>;

const byName = (a: { name: string }, b: { name: string }): number => a.name.localeCompare(b.name, 'en');

/** Names that hold `text`, or that it matches as a pattern. Those that start with a dot are listed only if it does. */
export async function listIndices(
  cluster: Cluster,
  text: string = '',
  isHidden: (name: string) => boolean = () => false,
): Promise<IndexChoice[]> {
  const pattern = /[*,]/.test(text) ? text : text.includes(':') ? `${text}*` : `*${text.trim()}*`;
  const path = `/_resolve/index/${indexPath([pattern.replace(/,\s*$/, '')])}`;
  const resolved = await cluster.request<Resolved>({ method: 'GET', path }).catch((error) => {
    if (!hasStatus(error, 404)) explainLookupFilter(error, [pattern]);
    return { indices: [], aliases: [], data_streams: [] } as Resolved;
  });
  const choices: IndexChoice[] = [
    ...resolved.indices
      .filter((index) => !index.data_stream)
      .map(({ name }) => ({ name, kind: 'index' as const })),
    ...resolved.aliases.map(({ name }) => ({ name, kind: 'alias' as const })),
    ...resolved.data_streams.map(({ name }) => ({ name, kind: 'data_stream' as const })),
  ];
  return choices
    .filter(({ name }) => (text.startsWith('.') || !name.startsWith('.')) && !isHidden(name))
    .sort(byName)
    .slice(0, MAX_CHOICES);
}

const METADATA =
  /^_(id|index|source|routing|seq_no|version|type|ignored|field_names|feature|nested_path|doc_count|data_stream_timestamp|size)$/;

export async function allFields(searcher: Searcher): Promise<MappedField[]> {
  const fields = await mappedFields(searcher, ['*']);
  return [...fields.values()].filter(({ name }) => !METADATA.test(name)).sort(byName);
}

export const plainField = ({ absentFrom, derived, ...field }: MappedField): SourceField => field;

export async function listFields(cluster: Cluster, scope: Scope): Promise<SourceField[]> {
  const fields = await allFields(new Searcher(cluster, scope));
  return fields.map(plainField);
}
