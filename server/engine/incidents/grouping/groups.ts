import { cohortOf, type Anomaly } from '../../../../common/anomaly';
import { whereKey } from '../../../../common/causes';
import type { DetectorConfig } from '../../../../common/detector';
import { obtain } from '../../entity';
import { DisjointSets } from './disjoint_sets';
import { bucketed, joinAgreeing, joinCrowds, joinOverlapping, joinPlaceless, type Node } from './links';
import { blamed, entityPlace, filteredTo, placeOf, shareIndices } from './places';

/** What grouping needs to know of a detector. */
export interface Origin extends Pick<DetectorConfig, 'source' | 'interval_ms'> {
  id: string;
  owner?: { name: string };
  /** How many series it models. */
  entities?: number;
}

export interface Groupable extends Anomaly {
  /** Anomalies of one incident stay together. */
  incident?: string;
  /** Its causes are still to be searched for. Until then only its entity joins it to others. */
  waits?: boolean;
}

function nodeOf(anomaly: Groupable, index: number, { interval_ms: interval, source }: Origin): Node {
  const { start, end, score, cause, within, waits = false } = anomaly;
  const own = entityPlace(anomaly);
  const entity = placeOf(own);
  const reason = placeOf(within ?? cause);
  const saysMore = [...reason].some(([field, value]) => entity.get(field) !== value);
  return {
    index,
    start,
    reach: end + interval,
    interval,
    score,
    waits,
    place: placeOf(within, cause, own),
    cause: saysMore ? reason : placeOf(),
    hints: placeOf(filteredTo(source.query), blamed(anomaly)),
  };
}

/** A number for each detector, which is the same for those that read an index in common. */
function sourcesOf(origins: Origin[]): Map<string, number> {
  const alike = bucketed(origins, ({ id, source }) => source.indices.join() || `,${id}`);
  const sets = new DisjointSets(alike.length);
  alike.forEach(([a], i) =>
    alike
      .slice(0, i)
      .forEach(([b], j) => shareIndices(a.source.indices, b.source.indices) && sets.join(i, j)),
  );
  return new Map(alike.flatMap((same, i) => same.map(({ id }) => [id, sets.find(i)])));
}

/** Joins those whose influencers blame a value with all that overlap them and name it. */
function joinBlamed(sets: DisjointSets, nodes: Node[], anomalies: Anomaly[]): void {
  if (!nodes.some(({ index }) => anomalies[index].peaks[0].record.influencers)) return;
  const sides = new Map<string, [blaming: Node[], naming: Node[]]>();
  for (const node of nodes) {
    const own = placeOf(blamed(anomalies[node.index]));
    for (const label of [...own, ...node.place]) {
      const [blaming, naming] = obtain(sides, JSON.stringify(label), () => [[], []]);
      naming.push(node);
      if (own.has(label[0])) blaming.push(node);
    }
  }
  for (const [blaming, naming] of sides.values())
    if (blaming.length > 0) joinOverlapping(sets, blaming, naming);
}

/** The anomalies that are one event, each group and its members in order of time. See `docs/incidents.md`. */
export function groupAnomalies<A extends Groupable>(given: A[], origins: Origin[]): A[][] {
  const anomalies = [...given].sort((a, b) => a.start - b.start || (a.id < b.id ? -1 : Number(a.id > b.id)));
  const byId = new Map(origins.map((origin) => [origin.id, origin]));
  const originOf = ({ index }: Pick<Node, 'index'>): Origin =>
    byId.get(anomalies[index].detector_id) as Origin;
  const nodes = anomalies.map((anomaly, index) => nodeOf(anomaly, index, originOf({ index })));
  const by = (keyOf: (anomaly: A) => string | undefined, some = nodes): Node[][] =>
    bucketed(some, ({ index }) => keyOf(anomalies[index]));
  const sets = new DisjointSets(nodes.length);

  for (const members of by(({ incident }) => incident))
    for (const { index } of members) sets.join(index, members[0].index);
  // A historical analysis finds again what real time found.
  for (const same of by(({ detector_id, series_id }) => `${detector_id} ${series_id}`)) {
    if (same.length === 1) continue;
    const runs = by(({ task_id }) => task_id ?? '', same);
    runs.forEach((run, i) => runs.slice(0, i).forEach((other) => joinOverlapping(sets, run, other)));
  }

  const sourceOf = sourcesOf([...new Set(nodes.map(originOf))]);
  const sources = bucketed(nodes, (node) => sourceOf.get(originOf(node).id));
  // Anybody can write any name into an index of their own, so only a shared index joins different owners.
  const owners = sources.length > 1 ? bucketed(nodes, (node) => originOf(node).owner?.name ?? '') : [];
  for (const realm of [...sources, ...owners]) {
    joinAgreeing(sets, realm, 'place');
    joinAgreeing(sets, realm, 'cause');
    joinBlamed(sets, realm, anomalies);
    const causesOf = ({ explanation }: A): string | undefined =>
      explanation?.causes[1] && JSON.stringify(explanation.causes.map(({ where }) => whereKey(where)).sort());
    for (const same of by(causesOf, realm)) joinOverlapping(sets, same);
  }
  for (const cohort of by(cohortOf)) joinCrowds(sets, cohort, originOf(cohort[0]).entities ?? 0);
  for (const source of sources) joinPlaceless(sets, source);

  return bucketed(nodes, ({ index }) => sets.find(index)).map((group) =>
    group.map(({ index }) => anomalies[index]),
  );
}
