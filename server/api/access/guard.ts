import pLimit from 'p-limit';
import { covers, isAdministrator, rightOf, type Right } from '../../../common/access';
import { ClusterError, hasStatus, type Cluster } from '../../../common/cluster';
import type { Detector, Owner } from '../../../common/detector';
import { ForbiddenError } from '../../../common/errors';
import type { SourceIndices } from '../../../common/source';
import { accountOf, type Account, type JobIdentity } from '../../jobs/identity';
import type { Remembered } from '../../jobs/remembered';
import { withErrors } from '../../source/client';
import { isJobUserRejected } from '../../source/job_client';
import { searchRefusal, shortfall } from './probes';

const PROBES_AT_ONCE = 8;

const LACKING: Record<Right, string> = {
  read: 'see it',
  change: 'change, start or stop it; ask them to share it with the right "change"',
  own: 'share it or set up its alerts; only its owner and administrators may',
};

/** One caller's rights on a secured cluster, for the length of a request. */
export class Guard {
  readonly isAdministrator: boolean;
  private readonly limit = pLimit(PROBES_AT_ONCE);

  constructor(
    readonly user: Account,
    readonly caller: Cluster,
    readonly identity: JobIdentity,
    private readonly refusals: Remembered<string | undefined>,
  ) {
    this.isAdministrator = isAdministrator(user);
  }

  /** The caller, as stored with what they own. */
  get owner(): Owner {
    const { name, roles, backend_roles } = this.user;
    return { name, roles, backend_roles };
  }

  may(right: Right, detector: Detector): boolean {
    return covers(rightOf(this.user, detector), right);
  }

  /** Those whose results the caller may see. One whose source cannot be asked is left out. */
  async readable(detectors: Detector[]): Promise<Detector[]> {
    const given = detectors.filter((detector) => this.may('read', detector));
    const refusals = await Promise.all(
      given.map((detector) =>
        this.refusalOf(detector).catch((error) => {
          const isAboutSource = error instanceof ClusterError && ![0, 401, 429].includes(error.status);
          if (!isAboutSource || isJobUserRejected(error)) throw error;
          return error.message;
        }),
      ),
    );
    return given.filter((_, position) => refusals[position] === undefined);
  }

  /** An owner who has lost the source can still stop, change and delete the detector, which shows no result. */
  async require(right: Right, detector: Detector): Promise<void> {
    if (!this.may(right, detector)) {
      throw new ForbiddenError(
        `${detector.name} belongs to ${detector.owner?.name}, and you may not ${LACKING[right]}.`,
      );
    }
    if (right === 'change' && this.may('own', detector)) return;
    const refusal = await this.refusalOf(detector);
    if (refusal) throw new ForbiddenError(refusal);
  }

  /** Asks the cluster anew whether the caller may search all that jobs would read for `owner`. */
  async sourceRefusal(source: SourceIndices, owner: Owner | undefined): Promise<string | undefined> {
    const readsAsCaller = owner?.name === this.user.name && !this.identity.readsDirectly(source.indices);
    const indices = source.indices.join(', ');
    try {
      const reason =
        (await searchRefusal(this.caller, source)) ??
        (readsAsCaller ? undefined : await this.compare(source, owner));
      return reason && `You need the right to read ${indices}, which the detector draws on: ${reason}`;
    } catch (error) {
      if (!(error instanceof ForbiddenError)) throw error;
      return `The detector itself cannot read ${indices}, so it cannot be told whether you may see its results. ${error.message}`;
    }
  }

  /** Rejects with a `ForbiddenError` where it is not the caller who lacks a right. */
  private async compare(source: SourceIndices, owner: Owner | undefined): Promise<string | undefined> {
    const reader = withErrors(await this.identity.readerOf(owner, source.indices), (error) =>
      hasStatus(error, 403) ? new ForbiddenError(error.message) : error,
    );
    return shortfall(this.caller, reader, source).catch((error) => {
      if (hasStatus(error, 403)) return error.message;
      throw error;
    });
  }

  /** What comes of it shows in the owner's detectors, so a failure need not fail the request. */
  private reviewSignIn(): Promise<unknown> {
    return this.refusals(JSON.stringify(this.user), async () => {
      await this.identity.review(this.user, () => accountOf(this.caller)).catch(() => undefined);
      return undefined;
    });
  }

  private async refusalOf({ owner, source, earlier_sources = [] }: Detector): Promise<string | undefined> {
    const impersonates = source.indices.length > 0 && !this.identity.readsDirectly(source.indices);
    if (impersonates && owner?.name === this.user.name) await this.reviewSignIn();
    if (this.isAdministrator) return undefined;
    for (const { indices, indices_options } of [source, ...earlier_sources]) {
      if (indices.length === 0) continue;
      const key = JSON.stringify([this.user, owner?.name, indices, indices_options]);
      const refusal = await this.refusals(key, () =>
        this.limit(() => this.sourceRefusal({ indices, indices_options }, owner)),
      );
      if (refusal) return refusal;
    }
    return undefined;
  }
}
