/** When a run is divided, and by what. */
import { HOUR } from '../../../common/duration';
import { evenBounds, ownerIn, type Ranges } from '../../../common/ranges';
import type { ModelStats } from '../../../common/run';
import type { Settings } from '../../../common/settings';
import { split } from '../../engine/division/checkpoints';
import { divisibilityOf } from '../../engine/division/divisible';
import { rangesOn, trialOf } from '../../source/read/range_filter';
import { fromSource } from '../runs/faults';
import { decodeManifest, encodeManifest } from '../session/manifest';
import type { StoredShelf } from '../session/stored_shelf';
import { checkpoint, type Work } from '../session/work';

export type Sizing = Pick<Settings, 'partition_entities' | 'max_partitions'>;

/** A mapping, a role or a cluster's setting may change. */
const ASKED_AGAIN_MS = HOUR;
/** Dividing gains nothing where one partition would get more than this share of the models. */
const LARGEST_SHARE = 0.9;

export function countFor(entities: number, { partition_entities, max_partitions }: Sizing): number {
  return Math.max(1, Math.min(max_partitions, Math.ceil(entities / partition_entities)));
}

/** A population or a table of rare values is one model, however many entities it has. */
function entitiesIn({ model_count, by_field_count, over_field_count }: ModelStats): number {
  return Math.max(model_count, by_field_count, over_field_count);
}

function keptWhole({ progress }: Work, reason: string): void {
  progress.undivided = { reason, checked_at: Date.now() };
}

function sizesIn(ranges: Ranges, values: string[]): number[] {
  const ownerOf = ownerIn(ranges);
  const sizes = new Array<number>(ranges.bounds.length + 1).fill(0);
  for (const value of values) sizes[ownerOf(value)]++;
  return sizes;
}

/** Of the fields that can be searched in ranges, the one that leaves the largest partition smallest. */
async function bestRanges(
  { source, model }: Work,
  fields: string[],
  count: number,
): Promise<{ ranges: Ranges; sizes: number[] } | { obstacle: string }> {
  const { config } = model.conditions;
  const { series } = model.engine.profiles({ size: Infinity });
  const [choices, obstacles]: [Array<{ ranges: Ranges; sizes: number[] }>, string[]] = [[], []];
  for (const field of fields) {
    const way = await fromSource(rangesOn(source, config, field));
    if ('obstacle' in way) {
      obstacles.push(way.obstacle);
      continue;
    }
    const values = series.map(({ entity }) => entity.find(({ name }) => name === field)?.value ?? '');
    const ranges = { ...way, bounds: evenBounds(way.ordering, values, count) };
    const sizes = sizesIn(ranges, values);
    const obstacle =
      Math.max(...sizes) >= LARGEST_SHARE * values.length
        ? `the values of ${field} cannot be cut into ranges of similar size`
        : await fromSource(trialOf(source, config, ranges));
    if (obstacle) obstacles.push(obstacle);
    else choices.push({ ranges, sizes });
  }
  choices.sort((a, b) => Math.max(...a.sizes) - Math.max(...b.sizes));
  return choices[0] ?? { obstacle: obstacles.join('; ') };
}

/** Divides a whole run if it is large, or notes why it cannot be. If true, the model must be loaded anew. */
export async function divide(work: Work, shelf: StoredShelf, sizing: Sizing): Promise<boolean> {
  const { run, progress, model } = work;
  const { config } = model.conditions;
  if (run.kind !== 'live' || !progress.model || countFor(entitiesIn(progress.model), sizing) === 1) {
    progress.undivided = undefined;
    return false;
  }
  const divisibility = run.feed
    ? divisibilityOf(config)
    : { obstacle: 'posted documents are analysed in one place' };
  if (divisibility.obstacle !== undefined) {
    if (run.feed || progress.checkpoint?.input === 'letters') keptWhole(work, divisibility.obstacle);
    return false;
  }
  const { cursor } = model.engine;
  const checkedAt = progress.undivided?.checked_at ?? 0;
  const isKnown = checkedAt >= run.started_at && Date.now() - checkedAt < ASKED_AGAIN_MS;
  const count = countFor(progress.model.model_count, sizing);
  // Asking the source while it is at fault would hide the fault from the feed, which waits for it to be filled.
  if (isKnown || count === 1 || cursor === undefined || progress.placed_for !== run.started_at || run.error)
    return false;

  const choice = await bestRanges(work, divisibility.fields, count);
  if ('obstacle' in choice) {
    keptWhole(work, choice.obstacle);
    return false;
  }
  await checkpoint(work);
  const manifest = decodeManifest((await model.guarded(shelf.get([model.key ?? ''])))[0]);
  const { parts, totals } = split(config, manifest.head, choice.ranges);
  const keys = await shelf.put(parts.map((part) => encodeManifest({ ...manifest, ...part })));
  const saved = { parts: keys, token: run.token, cursor, documents: manifest.marks.documents ?? 0 };
  progress.division = { id: run.token, ...choice, wanted: count, saved, totals, work_ms: 0 };
  progress.undivided = undefined;
  return true;
}
