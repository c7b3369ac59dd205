/** How routes find jobs and datafeeds: by id, or by an expression of ids, groups and wildcards. */
import { z } from 'zod';
import type { Detector } from '../../../common/detector';
import { InputError, NotFoundError, UserError } from '../../../common/errors';
import { flag } from '../../../common/spellings';
import { matchesWildcard } from '../../../common/wildcard';
import { CLAIM_MS } from '../../store/detectors';
import type { Versioned } from '../../store/store';
import type { Context } from '../context';
import { datafeedId, jobOf, type Job } from '../../dialects/ml/extras';

export const JOBS = '/_ml/anomaly_detectors';
export const DATAFEEDS = '/_ml/datafeeds';

type Purpose = 'read' | 'change';

/** The second and third are older names of the first. */
export const matchFields = {
  allow_no_match: flag.optional(),
  allow_no_jobs: flag.optional(),
  allow_no_datafeeds: flag.optional(),
};

type Matching = z.output<z.ZodObject<typeof matchFields>>;

export const noJob = (id: string): Error => new NotFoundError(`No known job with id '${id}'`);
const noDatafeed = (id: string): Error => new NotFoundError(`No datafeed with id [${id}] exists`);

export const alreadyExists = (message: string): Error =>
  new UserError(message, 400, 'resource_already_exists_exception');

export function idTaken(kind: string, id: string): Error {
  return alreadyExists(`A ${kind} with the id '${id}' exists already; choose another id`);
}

function requireSingle(id: string, field: string): void {
  if (id === '_all' || /[*,]/.test(id)) throw new InputError(field, `must be one id here, not "${id}"`);
}

export async function findJob(
  { catalog }: Context,
  id: string,
  purpose: Purpose = 'read',
): Promise<Versioned<Detector>> {
  requireSingle(id, 'job_id');
  const found = await catalog.find(id, purpose);
  if (found?.value.dialect.name !== 'ml') throw noJob(id);
  return found;
}

function jobWithDatafeed(detectors: Detector[], id: string): Detector | undefined {
  return detectors.find((detector) => detector.dialect.name === 'ml' && datafeedId(jobOf(detector)) === id);
}

/**
 * Runs `save`, which gives a job a datafeed of this id, unless a job has one or is being given one. That goes for
 * the jobs of all users, since a share or an administrator may bring any two together.
 */
export async function claimingDatafeedId<T>(
  { store }: Context,
  id: string,
  save: () => Promise<T>,
): Promise<T> {
  const claims = store.collection<{ time: number }>('datafeed_claim');
  await claims.update(id, (claim) => {
    if (claim && claim.time > Date.now() - CLAIM_MS) throw idTaken('datafeed', id);
    return { time: Date.now() };
  });
  try {
    if (jobWithDatafeed(await store.detectors.list(), id)) throw idTaken('datafeed', id);
    return await save();
  } finally {
    // What was saved stands even if this fails: the claim runs out by itself.
    await claims.delete(id).catch(() => undefined);
  }
}

/** The job that has this datafeed. */
export async function findDatafeed(
  context: Context,
  id: string,
  purpose: Purpose = 'read',
): Promise<Versioned<Detector>> {
  requireSingle(id, 'datafeed_id');
  const detector = jobWithDatafeed(await context.catalog.list('ml'), id);
  if (!detector) throw noDatafeed(id);
  return findJob(context, detector.id, purpose);
}

/** A plain id must match. A wildcard need not, unless the request says so. */
export function matching<T>(
  items: T[],
  namesOf: (item: T) => string[],
  missing: (id: string) => Error,
  expression: string = '_all',
  options: Matching = {},
): T[] {
  const lenient = options.allow_no_match ?? options.allow_no_jobs ?? options.allow_no_datafeeds ?? true;
  const found = new Set<T>();
  for (const part of new Set(expression.split(',').map((each) => each.trim()))) {
    const pattern = part === '_all' ? '*' : part;
    const fits = items.filter((item) => namesOf(item).some((name) => matchesWildcard(pattern, name)));
    if (fits.length === 0 && !(lenient && pattern.includes('*'))) throw missing(part);
    for (const item of fits) found.add(item);
  }
  const idOf = (item: T): string => namesOf(item)[0];
  return [...found].sort((a, b) => (idOf(a) < idOf(b) ? -1 : 1));
}

export async function matchJobs(
  context: Context,
  expression: string,
  options: Matching,
): Promise<Detector[]> {
  const jobs = await context.catalog.list('ml');
  return matching(jobs, ({ id, groups }) => [id, ...groups], noJob, expression, options);
}

/** The jobs whose datafeeds match. */
export async function matchDatafeeds(
  context: Context,
  expression: string,
  options: Matching,
): Promise<Detector[]> {
  const namesOf = (detector: Detector): string[] => [datafeedId(jobOf(detector)) ?? []].flat();
  return matching(await context.catalog.list('ml'), namesOf, noDatafeed, expression, options);
}

/** The same jobs, once the caller is known to be allowed to change every one. */
export function changeable({ catalog }: Context, detectors: Detector[]): Promise<Detector[]> {
  return Promise.all(detectors.map(({ id }) => catalog.get(id, 'change')));
}

/** Conflict if another request has changed the job since it was found. */
export async function saveJob(
  { catalog }: Context,
  { value, _seq_no, _primary_term }: Versioned<Detector>,
  { config, extras }: Job,
  takeOver?: boolean,
): Promise<Detector> {
  const ifRevision = { _seq_no, _primary_term };
  return (await catalog.update(value, config, { extras, ifRevision, takeOver })).value;
}
