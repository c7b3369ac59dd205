/** The ways in which anomalies are found to be one event. */
import { HOUR } from '../../../../common/duration';
import { obtain } from '../../entity';
import type { DisjointSets } from './disjoint_sets';
import { differ, type Place } from './places';

/** So many entities, and such a share of all, do not change alike within `CROWD_INTERVALS` by chance. */
const CROWD = 3;
const CROWD_SHARE = 0.01;
const CROWD_INTERVALS = 2;

/** An anomaly, as grouping sees it. Every list of them is in order of `start`. */
export interface Node {
  index: number;
  start: number;
  /** One interval past its end, so that anomalies that follow at once overlap it. */
  reach: number;
  interval: number;
  score: number;
  /** Its entity and its cause together. */
  place: Place;
  /** Empty if it says no more than the entity. */
  cause: Place;
  /** What its influencers and its detector's filter say. */
  hints: Place;
  /** Its causes are still to be searched for, so that having none says nothing. */
  waits: boolean;
}

export function bucketed<T>(items: T[], keyOf: (item: T) => string | number | undefined): T[][] {
  const buckets = new Map<string | number, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (key !== undefined) obtain(buckets, key, () => []).push(item);
  }
  return [...buckets.values()];
}

/** How far apart anomalies may begin that have nothing in common but their source, or their kind. */
export function onsetLimit(interval: number): number {
  return Math.max(HOUR, 3 * interval);
}

/** Joins each of one list with those of the other that it overlaps, in one sweep. */
export function joinOverlapping(sets: DisjointSets, left: Node[], right: Node[] = left): void {
  if (right.length === 0 || (left === right && left.length === 1)) return;
  const arrivals = [left, right].flatMap((nodes, side) => nodes.map((node) => ({ node, side })));
  const current: Node[][] = [[], []];
  for (const { node, side } of arrivals.sort((a, b) => a.node.start - b.node.start)) {
    const met = current[1 - side].filter(({ reach }) => reach >= node.start);
    for (const other of met) sets.join(node.index, other.index);
    // They are one set now, for which the longest can stand.
    current[1 - side] = met.length > 0 ? [met.reduce((a, b) => (b.reach > a.reach ? b : a))] : [];
    current[side].push(node);
  }
}

/** Joins those that overlap, and whose places share a value and differ in none. */
export function joinAgreeing(sets: DisjointSets, nodes: Node[], part: 'place' | 'cause'): void {
  const fieldsOf = (node: Node): string[] => [...node[part].keys()].sort();
  const shapes = bucketed(nodes, (node) =>
    node[part].size > 0 ? JSON.stringify(fieldsOf(node)) : undefined,
  );
  shapes.forEach((left, position) => {
    for (const right of shapes.slice(position)) {
      const shared = fieldsOf(left[0]).filter((field) => right[0][part].has(field));
      if (shared.length === 0) continue;
      const keyOf = (node: Node): string => JSON.stringify(shared.map((field) => node[part].get(field)));
      const own = bucketed(left, keyOf);
      if (left === right) {
        for (const same of own) joinOverlapping(sets, same);
        continue;
      }
      const partners = new Map(bucketed(right, keyOf).map((same) => [keyOf(same[0]), same]));
      for (const same of own) joinOverlapping(sets, same, partners.get(keyOf(same[0])) ?? []);
    }
  });
}

/**
 * Joins the entities of a cohort that no cause tells apart, where too many begin together for chance. Latecomers
 * follow them, and so does the largest part of the cohort that has a cause.
 */
export function joinCrowds(sets: DisjointSets, cohort: Node[], entities: number): void {
  const plain = cohort.filter(({ cause, place, waits }) => cause.size === 0 && place.size > 0 && !waits);
  const needed = Math.max(CROWD, Math.ceil(CROWD_SHARE * entities));
  for (let first = 0; first + needed <= plain.length; first++) {
    const { index, start, interval } = plain[first];
    if (plain[first + needed - 1].start > start + CROWD_INTERVALS * interval) continue;
    let reach = start + CROWD_INTERVALS * interval;
    const belongs = (node: Node): boolean => node.start <= Math.min(reach, start + onsetLimit(interval));
    for (; first < plain.length && belongs(plain[first]); first++) {
      sets.join(index, plain[first].index);
      reach = Math.max(reach, plain[first].reach);
    }
    first--;
    const located = cohort.filter(
      (node) => node.cause.size > 0 && Math.abs(node.start - start) <= CROWD_INTERVALS * interval,
    );
    const [largest] = bucketed(located, (node) => sets.find(node.index)).sort((a, b) => b.length - a.length);
    if (largest) sets.join(index, largest[0].index);
  }
}

function coincide(a: Node, b: Node): boolean {
  return (
    a.start <= b.reach &&
    b.start <= a.reach &&
    Math.abs(a.start - b.start) <= onsetLimit(Math.max(a.interval, b.interval)) &&
    !differ(a.hints, b.hints) &&
    !differ(a.hints, b.place)
  );
}

/**
 * Within one source, anomalies without any place join each other, and then the one set with a place that began
 * nearest to them. So they never bridge two faults.
 */
export function joinPlaceless(sets: DisjointSets, nodes: Node[]): void {
  const placed = new Set(nodes.filter(({ place }) => place.size > 0).map(({ index }) => sets.find(index)));
  const anchors = nodes.filter(({ index }) => placed.has(sets.find(index)));
  const loose = nodes.filter(({ index, waits }) => !waits && !placed.has(sets.find(index)));
  const alike = bucketed(loose, ({ start, reach, hints }) => JSON.stringify([start, reach, ...hints]));
  for (const same of alike) joinOverlapping(sets, same);
  const distinct = alike.map(([first]) => first);
  distinct.forEach((node, position) => {
    for (let next = position + 1; distinct[next]?.start <= node.reach; next++)
      if (coincide(node, distinct[next])) sets.join(node.index, distinct[next].index);
  });
  for (const members of bucketed(distinct, ({ index }) => sets.find(index))) {
    let best: { anchor: Node; gap: number } | undefined;
    for (const node of members) {
      for (const anchor of anchors) {
        if (anchor.start > node.reach) break;
        if (!coincide(node, anchor)) continue;
        const gap = Math.floor(
          Math.abs(anchor.start - node.start) / Math.max(node.interval, anchor.interval) / 2,
        );
        if (!best || (gap - best.gap || best.anchor.score - anchor.score) < 0) best = { anchor, gap };
      }
    }
    if (best) sets.join(members[0].index, best.anchor.index);
  }
}
