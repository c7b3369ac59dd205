/** Whom a cluster takes a client for, and whom a detector reads its source as. */
import { createHash } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import { ClusterError, hasStatus, type Cluster } from '../../common/cluster';
import type { Detector, DetectorConfig, Owner } from '../../common/detector';
import { SECOND } from '../../common/duration';
import { ForbiddenError } from '../../common/errors';
import { isObject } from '../../common/json';
import { matchesWildcard } from '../../common/wildcard';
import type { OpenSearchClient } from '../host';
import { AUTH_INFO, isUnknownRoute } from '../source/access/presence';
import { withErrors } from '../source/client';
import { jobClusterOf } from '../source/job_client';
import type { Collection } from '../store/store';
import { remembered } from './remembered';
import {
  describeDifferences,
  differences,
  isBare,
  isLoss,
  remedy,
  StandInError,
  type Account,
  type Difference,
} from './stand_in';

const IMPERSONATE = 'opendistro_security_impersonate_as';
const REMEMBERED_MS = 10 * SECOND;
/** What a header carries unchanged. An empty one would leave the job user as itself. */
const FITS_HEADER = /^(?! )[\x20-\x7e\xa1-\xff]+(?<! )$/;
/** Queries that fetch from an index of their own choice, or hide one that may. */
const FETCHING = new Set(['indexed_shape', 'more_like_this', 'percolate', 'template', 'wrapper']);

const names = z.array(z.string());
const authInfoSchema = z.object({
  user_name: z.string().min(1),
  roles: names,
  backend_roles: names,
  custom_attribute_names: names.default([]),
});

export type { Account };

/** An owner's latest sign-in, and whether their stand-in then had the same rights. */
export interface SignIn {
  account: Account;
  faithful: boolean;
}

export interface IdentityOptions {
  /** `driftwood.unused_attributes`. */
  unusedAttributes?: string[];
  signIns?: Collection<SignIn>;
}

type AskAgain = () => Promise<Account | undefined>;

/** A name may be longer than a document's id. */
const signInId = (name: string): string => createHash('sha256').update(name).digest('base64url');

function ifRefused(error: unknown): undefined {
  if (!(error instanceof ForbiddenError)) throw error;
}

export { isUnknownRoute };

/** Undefined only where the cluster says that it has no security plugin. Any doubt rejects. */
export async function accountOf(cluster: Cluster): Promise<Account | undefined> {
  let reply: unknown;
  try {
    reply = await cluster.request(AUTH_INFO);
  } catch (error) {
    if (isUnknownRoute(error)) return undefined;
    if (!(error instanceof ClusterError) || error.transient || [401, 403].includes(error.status)) throw error;
    throw new ClusterError(`OpenSearch does not say who is asking: ${error.message}`, 503);
  }
  const { data } = authInfoSchema.safeParse(reply);
  if (!data) throw new ClusterError('OpenSearch does not say who is asking: authinfo names no user', 503);
  const { user_name: name, roles, backend_roles, custom_attribute_names: attributes } = data;
  return { name, roles: roles.sort(), backend_roles: backend_roles.sort(), attributes: attributes.sort() };
}

function lookupIn(json: unknown): string | undefined {
  if (typeof json !== 'object' || json === null) return undefined;
  if (isObject(json) && 'index' in json && 'path' in json) return 'a terms lookup';
  for (const [key, value] of Object.entries(json)) {
    const found = FETCHING.has(key) && isObject(value) ? key : lookupIn(value);
    if (found) return found;
  }
  return undefined;
}

type Reading = Pick<Detector, 'owner' | 'source' | 'analyses'>;

/** The job user, who reads a source as the detector's owner unless the administrator has listed its indices. */
export class JobIdentity {
  private readonly self: Cluster;
  private readonly accounts = remembered<Account | undefined>(REMEMBERED_MS);
  private readonly standIns = remembered<Cluster>(REMEMBERED_MS);
  /** Counts the changed sign-ins, each of which outdates what is remembered. */
  private reviews = 0;

  constructor(
    private readonly client: OpenSearchClient,
    private readonly directIndices: string[],
    private readonly options: IdentityOptions = {},
  ) {
    this.self = jobClusterOf(client);
  }

  /** Rejects with a `ForbiddenError` rather than read as anybody else. */
  async clusterFor({ owner, source, analyses }: Reading): Promise<Cluster> {
    const jobUser = await this.jobUser();
    if (jobUser && this.readsDirectly(source.indices)) refuseLookups({ source, analyses });
    return this.readerOf(owner, source.indices);
  }

  async readerOf(owner: Owner | undefined, indices: string[]): Promise<Cluster> {
    const jobUser = await this.jobUser();
    if (!jobUser) return this.self;
    if (!owner) {
      throw new ForbiddenError(
        'The detector was made without access control and has no owner; an administrator must save it',
      );
    }
    if (this.readsDirectly(indices) || owner.name === jobUser.name) return this.self;
    return this.standIns(JSON.stringify([owner, this.reviews]), () => this.standIn(owner));
  }

  /** Refuses an owner whom jobs could not stand in for, with the very same rights. */
  async requireFaithful(owner: Account, config: DetectorConfig, askAgain?: AskAgain): Promise<void> {
    if (this.readsDirectly(config.source.indices)) return refuseLookups(config);
    if (owner.name === (await this.jobUser())?.name) return;
    const found = await this.review(owner, askAgain);
    if (found.length === 0) return;
    throw new ForbiddenError(
      `Jobs would read with ${describeDifferences(found, 'yours')}. ${remedy(owner, found, await this.isShadowed())}`,
    );
  }

  /**
   * Compares an owner's own sign-in with their stand-in, and keeps the outcome for the jobs of all instances.
   * Only a sign-in shows what a token grants. `askAgain` rules out that the rights changed between the two.
   */
  async review(owner: Account, askAgain?: AskAgain): Promise<Difference[]> {
    const { signIns, unusedAttributes = [] } = this.options;
    const found = differences(owner, await this.impersonated(owner.name), unusedAttributes);
    if (found.length > 0 && askAgain) return this.review((await askAgain()) ?? owner);
    const latest = { account: owner, faithful: found.length === 0 };
    const changed = await signIns?.update(signInId(owner.name), (known) =>
      isDeepStrictEqual(known, latest) ? undefined : latest,
    );
    if (changed) this.reviews++;
    return found;
  }

  /** A `*` in a name is matched only by a `*` of the list, so a pattern is covered only by a wider one. */
  readsDirectly(indices: string[]): boolean {
    const wanted = indices.flatMap((entry) => entry.split(',')).map((name) => name.trim());
    const isListed = (name: string): boolean =>
      this.directIndices.some(
        (listed) => listed.includes(':') === name.includes(':') && matchesWildcard(listed, name),
      );
    return wanted.length > 0 && wanted.every((name) => name.startsWith('-') || isListed(name));
  }

  /**
   * A user's rights may change, and their jobs go on with the new ones. They stop where there is a sign that the
   * stand-in's rights are no longer the user's.
   */
  private async standIn(owner: Owner): Promise<Cluster> {
    const { signIns, unusedAttributes = [] } = this.options;
    const [seen, signIn] = await Promise.all([
      this.impersonated(owner.name),
      signIns?.get(signInId(owner.name)),
    ]);
    const own = signIn?.account ?? { ...seen, ...owner };
    const found = differences(own, seen, unusedAttributes).filter(({ kind }) => signIn || kind === 'roles');
    const isUnfaithful = signIn?.faithful === false && found.length > 0;
    if (!isUnfaithful && !found.some(isLoss)) return this.as(owner.name);
    const shadowed = await this.isShadowed();
    const reason =
      `Jobs read with ${describeDifferences(found, `${owner.name} last signed in with`)}. ` +
      (isUnfaithful ? '' : `If that is meant, ${owner.name} need only open Driftwood. If not: `) +
      remedy(own, found, shadowed);
    if (isUnfaithful || shadowed || (isBare(seen) && !isBare(own))) throw new StandInError(reason);
    if (shadowed === false) return this.as(owner.name);
    return withErrors(this.as(owner.name), (error) =>
      hasStatus(error, 403) ? new ClusterError(`${error.message}. ${reason}`, 403, error.detail) : error,
    );
  }

  /**
   * Impersonation takes the first domain that knows a name, and a token or proxy domain knows every name. The job
   * user can tell by standing in for itself. Undefined if it may not, or has no backend role to lose.
   */
  private async isShadowed(): Promise<boolean | undefined> {
    const own = await accountOf(this.self);
    const seen = own && (await this.impersonated(own.name).catch(ifRefused));
    if (!seen) return undefined;
    if (!isBare(seen)) return false;
    return differences(own, seen, []).length > 0 || undefined;
  }

  private jobUser(): Promise<Account | undefined> {
    return this.accounts('self', () => accountOf(this.self));
  }

  private as(name: string): Cluster {
    return jobClusterOf(this.client, { [IMPERSONATE]: name });
  }

  /** Asks who answers, since a proxy that drops the header would leave the job user as itself. */
  private async impersonated(name: string): Promise<Account> {
    const refusal = (why: string): Error =>
      new ForbiddenError(
        `The job user cannot read as ${name}: ${why}. An administrator must list ${name} for it under ` +
          'plugins.security.authcz.rest_impersonation_user, or the indices in driftwood.direct_read_indices.',
      );
    if (!FITS_HEADER.test(name)) throw refusal('an HTTP header cannot hold that name');
    const seen = await accountOf(this.as(name)).catch((error) => {
      throw hasStatus(error, 403) ? refusal(error.message) : error;
    });
    if (seen?.name !== name) throw refusal(`the header ${IMPERSONATE} has no effect`);
    return seen;
  }
}

/** As the job user, a lookup could fetch from Driftwood's own indices. */
function refuseLookups({ source, analyses }: Omit<Reading, 'owner'>): void {
  const aggregations = analyses.flatMap(({ features }) => features.map(({ aggregation }) => aggregation));
  const lookup = lookupIn([source.query, source.aggregations, aggregations]);
  if (!lookup) return;
  throw new ForbiddenError(
    `The job user reads these indices directly, so the detector cannot use ${lookup}, which may read others; remove it.`,
  );
}
