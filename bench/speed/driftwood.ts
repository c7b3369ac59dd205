import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { Forest } from '../../server/engine/forest/forest';
import { SeriesModel } from '../../server/engine/models/temporal/series_model';
import type { SeriesSettings } from '../../server/engine/models/temporal/verdict';
import { INTERVAL_MS, INTERVALS_A_DAY, SHINGLE_SIZE, START } from './input';

/** Points a second before and after a model is mature, and its memory at that moment. */
export interface Figures {
  young: number;
  mature: number;
  bytes: number;
}

export interface OwnFigures extends Figures {
  /** What the model says that it holds, which memory budgets rely on. */
  reportedBytes: number;
  checkpointBytes: number;
  /** Time per point over the last 20,000 points, divided by that over the first 20,000 after maturity. */
  slowdown: number;
  takingTurns: number;
}

export const MATURE = 10_000;
export const TIMED = 20_000;
const WEIGHED_MODELS = 6;
const TAKING_TURNS = 1000;
const TURNS = 25;
const LEARN = { learn: true, report: true };

setFlagsFromString('--expose-gc');
const collectGarbage: () => void = runInNewContext('gc');

function settingsFor(features: number, seed: number): SeriesSettings {
  return {
    intervalMs: INTERVAL_MS,
    shingleSize: SHINGLE_SIZE,
    warmUp: 128,
    recency: 2560,
    sensitivity: 'normal',
    timeZone: 'UTC',
    seed,
    features: Array.from({ length: features }, () => ({ direction: 'both', kind: 'level' })),
  };
}

function step(model: SeriesModel, interval: number, values: number[]): void {
  const time = START + interval * INTERVAL_MS;
  model.commit(time, values, model.assess(time, values), LEARN);
}

/** By the CPU time of the whole process, so the collector counts. */
function perSecond(count: number, work: () => void): number {
  const start = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(start);
  return (count * 1e6) / (user + system);
}

function feed(model: SeriesModel, points: number[][], from: number, to: number): number {
  return perSecond(to - from, () => {
    for (let i = from; i < to; i++) step(model, i, points[i]);
  });
}

/** Buffers are freed a collection after their owners. */
function memoryInUse(): number {
  for (let i = 0; i < 3; i++) collectGarbage();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

function median(values: number[]): number {
  return [...values].sort((a, b) => a - b)[values.length >> 1];
}

function raise(points: number[][], count: number): { models: SeriesModel[]; young: number } {
  const models = Array.from(
    { length: count },
    (_, seed) => new SeriesModel(settingsFor(points[0].length, seed)),
  );
  return { models, young: median(models.map((model) => feed(model, points, 0, MATURE))) };
}

/** The memory that dropping the models frees, per model. */
function weigh(models: SeriesModel[]): number {
  const count = models.length;
  memoryInUse();
  const held = memoryInUse();
  models.splice(0).forEach((model) => model.release());
  return (held - memoryInUse()) / count;
}

/** Each model reads its own day of the input, at the right time of day. */
function takeTurns(points: number[][], checkpoint: Uint8Array): number {
  const settings = settingsFor(points[0].length, 0);
  const models = Array.from({ length: TAKING_TURNS }, () => SeriesModel.restore(settings, checkpoint));
  const turn = (interval: number): void =>
    models.forEach((model, m) => step(model, interval, points[interval + (m % 250) * INTERVALS_A_DAY]));
  collectGarbage();
  return median(Array.from({ length: TURNS }, (_, i) => perSecond(TAKING_TURNS, () => turn(MATURE + i))));
}

/** An old model and a just mature one alternate, so that a change in the machine's load hits both. */
function age(points: number[][], checkpoint: Uint8Array): { mature: number; slowdown: number } {
  const settings = settingsFor(points[0].length, 0);
  const [fresh, old] = [0, 1].map(() => SeriesModel.restore(settings, checkpoint));
  const late = points.length - TIMED;
  feed(old, points, MATURE, late);
  let freshSeconds = 0;
  let oldSeconds = 0;
  for (let i = 0; i < TIMED; i += 1000) {
    freshSeconds += 1000 / feed(fresh, points, MATURE + i, MATURE + i + 1000);
    oldSeconds += 1000 / feed(old, points, late + i, late + i + 1000);
  }
  return { mature: TIMED / freshSeconds, slowdown: oldSeconds / freshSeconds };
}

export function measureDriftwood(points: number[][]): OwnFigures {
  const { models, young } = raise(points, WEIGHED_MODELS);
  const reportedBytes = models.reduce((sum, model) => sum + model.bytes, 0) / models.length;
  const checkpoint = models[0].save();
  return {
    young,
    reportedBytes,
    checkpointBytes: checkpoint.length,
    bytes: weigh(models),
    ...age(points, checkpoint),
    takingTurns: takeTurns(points, checkpoint),
  };
}

/** The bare forest's score of each whole shingle. */
export function forestScores(points: number[][]): number[] {
  const forest = new Forest({ features: points[0].length, shingleSize: SHINGLE_SIZE, seed: 1 });
  return points.slice(SHINGLE_SIZE - 1).map((_, i) => {
    const shingle = points.slice(i, i + SHINGLE_SIZE).flat();
    const score = forest.score(shingle);
    forest.learn(shingle);
    return score;
  });
}
