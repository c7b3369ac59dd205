import { createHash } from 'node:crypto';
import { ANONYMOUS_USER } from '../../../common/access';
import { hasStatus, type Cluster } from '../../../common/cluster';
import { SECOND } from '../../../common/duration';
import { ForbiddenError, UserError } from '../../../common/errors';
import type { Headers } from '../../host';
import { accountOf, type Account, type JobIdentity } from '../../jobs/identity';
import { remembered } from '../../jobs/remembered';
import { Guard } from './guard';

/** How long a change of a user's rights may take to show. */
const REMEMBERED_MS = 10 * SECOND;
/** Credentials may be in any other header: a cookie, a token, or a name that a proxy vouches for. */
const NO_CREDENTIALS =
  /^(accept|content-|sec-|trace|x-b3-|x-amzn-trace-id$|x-request-id$|x-opaque-id$|origin$|referer$)/;

function credentialsKey(headers: Headers): string {
  const entries = Object.entries(headers).filter(([name]) => !NO_CREDENTIALS.test(name));
  return createHash('sha256').update(JSON.stringify(entries.sort())).digest('base64');
}

const SIGN_IN = 'Sign in as an OpenSearch user to use Driftwood.';

/** Tells who is calling. It lives as long as the plugin, and remembers the cluster's answers for a moment. */
export class Access {
  private readonly accounts = remembered<Account | undefined>(REMEMBERED_MS);
  private readonly refusals = remembered<string | undefined>(REMEMBERED_MS);

  constructor(private readonly identity: JobIdentity) {}

  /** Undefined on a cluster without the security plugin. */
  async guardOf(caller: Cluster, headers: Headers): Promise<Guard | undefined> {
    const user = await this.accounts(credentialsKey(headers), () => accountOf(caller)).catch((error) => {
      throw hasStatus(error, 401) ? new UserError(SIGN_IN, 401, 'security_exception') : error;
    });
    // Dashboards has admitted this user, and would answer a 401 by reloading the page without end.
    if (user?.name === ANONYMOUS_USER) throw new ForbiddenError(SIGN_IN);
    return user && new Guard(user, caller, this.identity, this.refusals);
  }
}
