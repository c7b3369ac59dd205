/**
 * Stands where the security plugin would, in front of a real node, and checks what its documentation says it
 * checks: credentials, impersonation, cluster and index permissions, and document-level filters. Users and
 * roles are set through the plugin's own REST API. A request that it has no rule for is refused.
 */
import { matchesWildcard } from '../../common/wildcard';
import { send } from './http';
import { opensearch, openSearchUrl } from './opensearch';
import { startProxy, type Answer, type Passing, type Proxy } from './proxy';

export interface Role {
  cluster_permissions?: string[];
  index_permissions?: Array<{ index_patterns: string[]; allowed_actions: string[]; dls?: string }>;
}

interface User {
  name: string;
  password: string;
  opendistro_security_roles?: string[];
  backend_roles?: string[];
  attributes?: Record<string, string>;
}

export interface SecurityProxy extends Proxy {
  /** `plugins.security.authcz.rest_impersonation_user`. */
  impersonation: Record<string, string[]>;
  /** `do_not_fail_on_forbidden` and `do_not_fail_on_forbidden_empty`. */
  lenient: boolean;
  /** Roles that a user has only when signed in, as those of a SAML or OpenID token are. */
  tokenRoles: Record<string, string[]>;
  /** Sees each request first. */
  before?: Proxy['intercept'];
  /** `user action indices` of each request so far. */
  log: string[];
}

export const ADMIN = { name: 'admin', password: 'admin' };

const GROUPS: Record<string, string[]> = {
  read: ['indices:data/read*', 'indices:admin/mappings/fields/get*', 'indices:admin/resolve/index'],
  write: ['indices:data/write*', 'indices:admin/mapping/put'],
  indices_all: ['indices:*'],
  cluster_monitor: ['cluster:monitor/*'],
  cluster_composite_ops: [
    'indices:data/write/bulk',
    'indices:admin/aliases*',
    'indices:data/read/mget',
    'indices:data/read/scroll',
  ],
};

/** A request's line, then the cluster permission and the permission on the indices in its first group. */
const ACTIONS: Array<[RegExp, string | undefined, string?]> = [
  [/^POST \/_search\/scroll$/, 'indices:data/read/scroll'],
  [/^DELETE \/_search\/scroll$/, 'indices:data/read/scroll/clear'],
  [/^POST \/_scripts\/painless\/_execute$/, 'cluster:admin/scripts/painless/execute'],
  [/^GET \/_ingest\/pipeline\//, 'cluster:admin/ingest/pipeline/get'],
  [/^GET \/_cat\/indices\/(.+)$/, 'cluster:monitor/state', 'indices:monitor/stats'],
  [/^GET \/_resolve\/index\/(.+)$/, undefined, 'indices:admin/resolve/index'],
  [/^\w+ \/([^/]+)\/_(search|count)$/, undefined, 'indices:data/read/search'],
  [/^\w+ \/([^/]+)\/_field_caps$/, undefined, 'indices:data/read/field_caps'],
  [/^POST \/([^/]+)\/_mget$/, 'indices:data/read/mget', 'indices:data/read/mget[shard]'],
  [/^POST \/([^/]+)\/_bulk$/, 'indices:data/write/bulk', 'indices:data/write/bulk[s]'],
  [/^PUT \/([^/]+)\/_doc\//, undefined, 'indices:data/write/index'],
  [/^DELETE \/([^/]+)\/_doc\//, 'indices:data/write/bulk', 'indices:data/write/delete'],
  [
    /^POST \/([^/]+)\/_delete_by_query$/,
    'indices:data/read/scroll/clear',
    'indices:data/write/delete/byquery',
  ],
  [/^POST \/([^/]+)\/_refresh$/, undefined, 'indices:admin/refresh'],
  [/^GET \/([^/]+)\/_mapping$/, undefined, 'indices:admin/mappings/get'],
  [/^PUT \/([^/]+)\/_mapping$/, undefined, 'indices:admin/mapping/put'],
  [/^GET \/([^/]+)\/_settings/, undefined, 'indices:monitor/settings/get'],
  [/^GET \/([^/]+)\/_stats/, undefined, 'indices:monitor/stats'],
  [/^PUT \/([^/_][^/]*)$/, undefined, 'indices:admin/create'],
  [/^DELETE \/([^/_][^/]*)$/, undefined, 'indices:admin/delete'],
];

const fitsAny = (patterns: string[] = [], text: string): boolean =>
  patterns.some((pattern) => matchesWildcard(pattern, text));
const allows = (granted: string[] = [], action: string): boolean =>
  fitsAny(
    granted.flatMap((name) => GROUPS[name] ?? name),
    action,
  );

function refusal(reason: string): Answer {
  const cause = { type: 'security_exception', reason };
  return { status: 403, body: { error: { root_cause: [cause], ...cause }, status: 403 } };
}

async function resolve(expression: string): Promise<string[]> {
  const names = decodeURIComponent(expression)
    .split(',')
    .map(async (name) => {
      if (!name.includes('*')) return [name];
      return (await opensearch('GET', `/_resolve/index/${name}`)).indices.map((index) => index.name);
    });
  return (await Promise.all(names)).flat();
}

export async function startSecurityProxy(): Promise<SecurityProxy> {
  const users = new Map<string, User>([
    [ADMIN.name, { ...ADMIN, opendistro_security_roles: ['all_access'] }],
  ]);
  const roles = new Map<string, Role>();
  const proxy: SecurityProxy = Object.assign(await startProxy(), {
    impersonation: {},
    lenient: false,
    tokenRoles: {},
    log: [],
  });

  function signIn({ headers }: Passing): { user: User; held: string[] } | Answer {
    const [name, ...password] = Buffer.from(String(headers.authorization).slice(6), 'base64')
      .toString()
      .split(':');
    const user = users.get(name);
    if (user?.password !== password.join(':')) return { status: 401, body: 'Unauthorized' };
    const wanted = headers.opendistro_security_impersonate_as as string | undefined;
    if (!wanted)
      return { user, held: [...(user.opendistro_security_roles ?? []), ...(proxy.tokenRoles[name] ?? [])] };
    if (!fitsAny(proxy.impersonation[name], wanted))
      return refusal(`'${name}' is not allowed to impersonate as '${wanted}'`);
    const other = users.get(wanted);
    return other
      ? { user: other, held: other.opendistro_security_roles ?? [] }
      : refusal(`No such user:${wanted}`);
  }

  function administer({ method, body }: Passing, kind: string, name: string): Answer {
    const entries: Map<string, object> = kind === 'roles' ? roles : users;
    if (method === 'DELETE') entries.delete(name);
    else entries.set(name, { ...JSON.parse(body), name });
    return { status: 200, body: { status: 'OK' } };
  }

  async function authorize(request: Passing, user: User, held: string[]): Promise<Answer | undefined> {
    const [path, query] = request.path.split('?');
    const line = `${request.method} ${path}`;
    const [pattern, clusterAction, action] = ACTIONS.find(([each]) => each.test(line)) ?? [/^/, line];
    const missing = (name: string): Answer =>
      refusal(
        `no permissions for [${name}] and User [name=${user.name}, backend_roles=[${user.backend_roles ?? ''}], requestedTenant=null]`,
      );
    const own = held.flatMap((name) => roles.get(name) ?? []);
    const expression = pattern.exec(line)?.[1] ?? '';
    proxy.log.push(`${user.name} ${action ?? clusterAction} ${decodeURIComponent(expression)}`);
    if (clusterAction && !own.some((role) => allows(role.cluster_permissions, clusterAction)))
      return missing(clusterAction);
    if (!action) return undefined;

    const grants = (index: string, wanted = action) =>
      own
        .flatMap((role) => role.index_permissions ?? [])
        .filter((grant) => fitsAny(grant.index_patterns, index) && allows(grant.allowed_actions, wanted));
    const asked = await resolve(expression);
    const allowed = asked.filter((index) => grants(index).length > 0);
    const isRead = /^indices:(data\/read|admin\/resolve)/.test(action);
    if (
      allowed.length < asked.length &&
      !(proxy.lenient && isRead && (allowed.length > 0 || expression.includes('*')))
    )
      return missing(action);
    const lookedUp = isRead ? [...request.body.matchAll(/"index":"([^"]+)"/g)].map(([, index]) => index) : [];
    if (lookedUp.some((index) => grants(index, 'indices:data/read/get').length === 0))
      return missing('indices:data/read/get');

    const isFiltered =
      action === 'indices:data/read/search' && allowed.some((index) => grants(index).some(({ dls }) => dls));
    if (!isFiltered && allowed.length === asked.length) return undefined;
    const body = request.body ? JSON.parse(request.body) : undefined;
    const visibleIn = (index: string): object => {
      const filters = grants(index).flatMap(({ dls }) => (dls ? JSON.parse(dls) : []));
      return {
        bool: {
          filter: { term: { _index: index } },
          should: filters,
          minimum_should_match: Math.min(filters.length, 1),
        },
      };
    };
    const filter = { bool: { should: allowed.map(visibleIn) } };
    const sent = isFiltered
      ? { ...body, query: { bool: { must: body?.query ?? { match_all: {} }, filter } } }
      : body;
    const narrowed = path.replace(expression, allowed.join(',') || 'nothing-is-allowed-*');
    return send(request.method, `${openSearchUrl()}${narrowed}?${query ?? ''}`, sent);
  }

  proxy.intercept = async (request) => {
    const early = await proxy.before?.(request);
    if (early) return early;
    const session = signIn(request);
    if (session === 'cut' || 'status' in session) return session;
    const { user, held } = session;
    if (request.path.startsWith('/_plugins/_security/authinfo')) {
      proxy.log.push(`${user.name} authinfo`);
      const custom_attribute_names = Object.keys(user.attributes ?? {}).map(
        (name) => `attr.internal.${name}`,
      );
      return {
        status: 200,
        body: {
          user_name: user.name,
          roles: held,
          backend_roles: user.backend_roles ?? [],
          custom_attribute_names,
          tenants: {},
        },
      };
    }
    if (!held.includes('all_access')) return authorize(request, user, held);
    const [, kind, name] =
      /^\/_plugins\/_security\/api\/(roles|internalusers)\/(.+)$/.exec(request.path) ?? [];
    return kind ? administer(request, kind, decodeURIComponent(name)) : undefined;
  };
  return proxy;
}
