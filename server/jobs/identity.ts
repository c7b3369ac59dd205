/** Whom a cluster takes a client for, and whom a detector reads its source as. */
import { z } from 'zod';
import { ClusterError, hasStatus, type Cluster } from '../../common/cluster';
import type { Detector, DetectorConfig, Owner } from '../../common/detector';
import { SECOND } from '../../common/duration';
import { ForbiddenError } from '../../common/errors';
import { isObject } from '../../common/json';
import { matchesWildcard } from '../../common/wildcard';
import type { OpenSearchClient } from '../host';
import { AUTH_INFO, isUnknownRoute } from '../source/access/presence';
import { clusterOf } from '../source/client';
import { remembered } from './remembered';

const IMPERSONATE = 'opendistro_security_impersonate_as';
const REMEMBERED_MS = 30 * SECOND;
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

export interface Account extends Owner {
  attributes: string[];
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

  constructor(
    private readonly client: OpenSearchClient,
    private readonly directIndices: string[],
  ) {
    this.self = clusterOf(client);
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
    await this.accounts(`as ${owner.name}`, () => this.impersonated(owner.name));
    return this.as(owner.name);
  }

  /** Refuses an owner whom jobs could not stand in for, with the very same rights. */
  async requireFaithful(owner: Account, config: DetectorConfig): Promise<void> {
    if (this.readsDirectly(config.source.indices)) return refuseLookups(config);
    if (owner.name === (await this.jobUser())?.name) return;
    const seen = await this.impersonated(owner.name);
    for (const [key, words] of [
      ['roles', 'roles'],
      ['attributes', 'attributes'],
    ] as const) {
      if (JSON.stringify(seen[key]) === JSON.stringify(owner[key])) continue;
      throw new ForbiddenError(
        `Jobs would read with other ${words} than yours: [${seen[key].join(', ')}] in place of [${owner[key].join(', ')}]. ` +
          'Ask an administrator to map your roles to your user name, or to list the indices in driftwood.direct_read_indices.',
      );
    }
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

  private jobUser(): Promise<Account | undefined> {
    return this.accounts('self', () => accountOf(this.self));
  }

  private as(name: string): Cluster {
    return clusterOf(this.client, { [IMPERSONATE]: name });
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
      throw hasStatus(error, 403) || hasStatus(error, 401) ? refusal(error.message) : error;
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
