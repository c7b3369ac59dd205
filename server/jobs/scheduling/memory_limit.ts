/** What Driftwood may take of the memory that its process has. A container over its limit is killed whole. */
import { totalmem } from 'node:os';
import { getHeapStatistics } from 'node:v8';
import { formatByteSize, MEGABYTE } from '../../../common/byte_size';
import type { Settings } from '../../../common/settings';

const HOST_BYTES = 256 * MEGABYTE;
/** A busy thread with its pages of rows and results, before any model. */
const WORKER_BYTES = 128 * MEGABYTE;
/** Of what is left. The rest is for models on their way to the shelf and back, and for garbage. */
const MODELS_SHARE = 1 / 3;
/** Room for rows and results beside models that lie wholly in the heap. */
const HEAP_OVER_BUDGET = 1.25;
const LEAST_BUDGET = 16 * MEGABYTE;
const YOUNG_GENERATION_MB = { least: 6, most: 192 };

/** The container's limit, or the machine's memory. Node gives 0, 2^64 or nothing where there is no limit. */
export function memoryLimit(): number {
  return Math.min(process.constrainedMemory?.() || Infinity, totalmem());
}

function spareMegabytes(limit: number, workers: number): number {
  return (limit - HOST_BYTES - workers * WORKER_BYTES) / MEGABYTE;
}

/** One worker's worth is left for the models. */
export function fittingWorkers(limit: number): number {
  return Math.max(1, Math.floor((limit - HOST_BYTES) / WORKER_BYTES) - 1);
}

export function fittingBudget(limit: number, workers: number): number {
  return Math.max(LEAST_BUDGET, Math.floor(spareMegabytes(limit, workers) * MODELS_SHARE) * MEGABYTE);
}

/** How many detectors with entities may work at the same moment. Each holds a page of rows and its results. */
export function fittingSteps(limit: number, workers: number): number {
  return Math.max(1, Math.floor((spareMegabytes(limit, workers) * MEGABYTE) / WORKER_BYTES));
}

/** Results live until their bulk request is built; with room to die young they are never copied. */
export function youngGenerationMb(limit: number, workers: number): number {
  const { least, most } = YOUNG_GENERATION_MB;
  return Math.min(most, Math.max(least, Math.floor(spareMegabytes(limit, workers) / 8 / workers)));
}

/** One worker may hold the whole budget, and Node's own limit is at most 4 GB. */
export function oldGenerationMb(budget: number, usual: number = getHeapStatistics().heap_size_limit): number {
  return Math.ceil(Math.max(usual, budget * HEAP_OVER_BUDGET) / MEGABYTE);
}

/** Lowers the defaults to what fits. The settings named in `given` stay, with a warning if they do not fit. */
export function fittedToMemory(
  settings: Settings,
  given: string[],
  log: Record<'info' | 'warn', (message: string) => void>,
  limit: number = memoryLimit(),
): Settings {
  const fitted = (
    key: 'workers' | 'memory_budget',
    most: number,
    spell: (value: number) => string,
  ): number => {
    if (!given.includes(key)) return Math.min(settings[key], most);
    if (settings[key] > most)
      log.warn(`With driftwood.${key} above ${spell(most)}, many entities can get this process killed.`);
    return settings[key];
  };
  const workers = fitted('workers', fittingWorkers(limit), String);
  const memory_budget = fitted('memory_budget', fittingBudget(limit, workers), formatByteSize);
  log.info(
    `This process has ${formatByteSize(limit)}. driftwood.memory_budget is ${formatByteSize(memory_budget)}, and driftwood.workers is ${workers}.`,
  );
  return { ...settings, workers, memory_budget };
}
