/** A secured cluster with a Driftwood on it: the checking proxy, or the one in DRIFTWOOD_TEST_SECURED_OPENSEARCH. */
import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import pLimit from 'p-limit';
import { parse } from 'yaml';
import { startDriftwood, type Driftwood, type DriftwoodOptions } from './driftwood';
import { bodyOf, send, type Reply } from './http';
import { needing } from './needs';
import { deleteIndices, opensearch, uniqueName } from './opensearch';
import { bearer } from './security/directory';
import { ADMIN, startSecurityProxy, type Role, type SecurityProxy } from './security_proxy';

const OWN_CLUSTER = process.env.DRIFTWOOD_TEST_SECURED_OPENSEARCH?.replace(/\/$/, '');
const SECURITY = '/_plugins/_security/api';
export const JOB_USER = 'test-driftwood-jobs';
const IMPERSONATED = 'test-driftwood-user-';

/** For a test that changes how the security plugin itself is set up. */
export const withProxy = needing('the security proxy', !OWN_CLUSTER);

/** The roles that the documentation gives, so that they are the ones tested. */
function documentedRoles(prefix: string): Record<string, Role> {
  const page = readFileSync(join(__dirname, '../../docs/security.md'), 'utf8');
  return parse(/```yaml\n(driftwood_jobs:[^]*?)```/.exec(page)![1].replace("'driftwood-*'", `'${prefix}-*'`));
}

export type Grant = NonNullable<Role['index_permissions']>[number];
export const reading = (pattern: string, dls?: object): Grant => ({
  index_patterns: [pattern],
  allowed_actions: ['read'],
  dls: dls && JSON.stringify(dls),
});

export class User {
  /** Driftwood remembers who sent some headers for a few seconds, and asks again when they change. */
  private session = 0;

  constructor(
    readonly name: string,
    readonly password: string,
    private readonly secured: Secured,
  ) {}

  get headers(): Record<string, string> {
    const authorization = `Basic ${Buffer.from(`${this.name}:${this.password}`).toString('base64')}`;
    return { authorization, cookie: `session=${this.session}` };
  }

  /** Below `/api/driftwood`, whatever the status. */
  call = (method: string, path: string, body?: unknown): Promise<Reply> =>
    this.secured.driftwood.request(method, `/api/driftwood${path}`, body, this.headers);

  api = async (method: string, path: string, body?: unknown): Promise<any> =>
    bodyOf(`${this.name}: ${method} ${path}`, await this.call(method, path, body));

  /** Straight at the cluster. */
  async search(index: string, body: object): Promise<any> {
    const url = `${new URL(this.secured.url).origin}/${index}/_search`;
    return bodyOf(`${this.name}: search`, await send('POST', url, body, this.headers));
  }

  /** Such as `403 You need...`. */
  async refusal(method: string, path: string, body?: unknown): Promise<string> {
    const reply = await this.call(method, path, body);
    return `${reply.status} ${reply.body.error?.reason}`;
  }

  /** Replaces the user's rights on indices, with a role of a new name. */
  async grant(grants: Grant[], backend_roles: string[] = []): Promise<void> {
    const role = `${this.name}-${++this.session}`;
    await this.secured.put(`roles/${role}`, { index_permissions: grants });
    const opendistro_security_roles = [role, `${this.secured.prefix}-user`];
    await this.secured.put(`internalusers/${this.name}`, {
      password: this.password,
      opendistro_security_roles,
      backend_roles,
    });
  }
}

class TokenUser extends User {
  /** Each request is a session of its own, so that a change of rights shows at once. */
  override get headers(): Record<string, string> {
    return { authorization: this.password, cookie: uniqueName('session') };
  }
}

export class Secured {
  readonly prefix = uniqueName('secured');
  /** Starts the names of source indices, which the job user has no right to. */
  readonly data = uniqueName('data');
  driftwood!: Driftwood;
  proxy!: SecurityProxy;
  /** With an administrator's credentials. */
  url = '';
  /** With the job user's. */
  jobUrl = '';
  admin!: User;
  private readonly made = new Set<string>();
  /** The plugin keeps all users, and all roles, in one document, and refuses a write that meets another. */
  private readonly inTurn = pLimit(1);

  async start(options: DriftwoodOptions = {}, jobGrants: Grant[] = []): Promise<void> {
    if (!OWN_CLUSTER) {
      this.proxy = await startSecurityProxy();
      this.proxy.impersonation[JOB_USER] = [JOB_USER, `${IMPERSONATED}*`];
    }
    this.url = OWN_CLUSTER ?? this.proxy.url.replace('//', `//${ADMIN.name}:${ADMIN.password}@`);
    const { driftwood_jobs: jobs, driftwood_user: user } = documentedRoles(this.prefix);
    await this.put(`roles/${this.prefix}-jobs`, {
      ...jobs,
      index_permissions: [...jobs.index_permissions!, ...jobGrants],
    });
    await this.put(`roles/${this.prefix}-user`, user);
    const job_user = { username: JOB_USER, password: newPassword() };
    await this.put(`internalusers/${JOB_USER}`, {
      password: job_user.password,
      opendistro_security_roles: [`${this.prefix}-jobs`],
      backend_roles: ['driftwood'],
    });
    this.jobUrl = new URL(this.url).origin.replace('//', `//${JOB_USER}:${job_user.password}@`);
    this.admin = new User(`${IMPERSONATED}admin`, newPassword(), this);
    await this.put(`internalusers/${this.admin.name}`, {
      password: this.admin.password,
      opendistro_security_roles: ['all_access'],
    });
    const settings = { index_prefix: this.prefix, workers: 1, job_user, ...options.settings };
    this.driftwood = await startDriftwood({
      ...options,
      settings,
      opensearch: new URL(this.url).origin,
      cleanUpAt: this.url,
    });
  }

  /** The job user may impersonate them, unless `listed` is false. */
  async user(
    name: string,
    grants: Grant[],
    { listed = true, backendRoles = [] as string[] } = {},
  ): Promise<User> {
    const user = new User(
      `${listed ? IMPERSONATED : 'test-driftwood-unlisted-'}${name}`,
      newPassword(),
      this,
    );
    await user.grant(grants, backendRoles);
    return user;
  }

  /** One who signs in by JWT, which only the proxy offers. */
  tokenUser(name: string, backendRoles: string[]): User {
    return new TokenUser(name, bearer({ sub: name, roles: backendRoles, exp: 0 }), this);
  }

  async put(entry: string, body: object): Promise<void> {
    await this.inTurn(() => opensearch('PUT', `${SECURITY}/${entry}`, body, this.url));
    this.made.add(entry);
  }

  async cleanUp(): Promise<void> {
    try {
      await this.driftwood?.cleanUp();
      await deleteIndices(`${this.data}*,opensearch-ad-plugin-result-${this.data}*`, this.url);
      for (const entry of this.made) await opensearch('DELETE', `${SECURITY}/${entry}`, undefined, this.url);
    } finally {
      await this.proxy?.close();
    }
  }
}

function newPassword(): string {
  return `Pw1-${randomBytes(12).toString('hex')}`;
}
