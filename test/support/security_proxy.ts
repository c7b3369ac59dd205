/**
 * Stands where the security plugin would, in front of a real node, and checks what it checks: credentials,
 * impersonation, cluster and index permissions, document filters, and hidden and masked fields. Users and
 * roles are set through the plugin's own REST API. A request that it has no rule for is refused.
 */
import { matchesWildcard } from '../../common/wildcard';
import { send } from './http';
import { opensearch, openSearchUrl } from './opensearch';
import { startProxy, type Answer, type Passing, type Proxy } from './proxy';
import { Directory, type Role, type Session, type SignInSettings } from './security/directory';
import { FieldLimits } from './security/field_limits';

export { ADMIN, type Role } from './security/directory';

export interface SecurityProxy extends Proxy, SignInSettings {
  /** `do_not_fail_on_forbidden` and `do_not_fail_on_forbidden_empty`. */
  lenient: boolean;
  /** Sees each request first. */
  before?: Proxy['intercept'];
  /** `user action indices` of each request so far. */
  log: string[];
}

type Grants = NonNullable<Role['index_permissions']>;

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
  [/^PUT \/([^/]+)\/_doc\//, 'indices:data/write/bulk', 'indices:data/write/index'],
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

function refusal(reason: string, status = 403): Answer {
  const cause = { type: 'security_exception', reason };
  return { status, body: { error: { root_cause: [cause], ...cause }, status } };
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

const lookupsIn = (json: string): string[] =>
  [...json.matchAll(/"index":"([^"]+)"/g)].map(([, index]) => index);

/** The documents of an index that these grants show. */
function visibleIn(index: string, grants: Grants, { user_name }: Session): object {
  const should = grants.flatMap(({ dls }) =>
    dls ? JSON.parse(dls.replaceAll('${user.name}', user_name)) : [],
  );
  return {
    bool: { filter: { term: { _index: index } }, should, minimum_should_match: Math.min(should.length, 1) },
  };
}

export async function startSecurityProxy(): Promise<SecurityProxy> {
  const [directory, fields, plain] = [new Directory(), new FieldLimits(), await startProxy()];
  const { close } = plain;
  const proxy: SecurityProxy = Object.assign(plain, {
    impersonation: {},
    lenient: false,
    tokenRoles: {},
    log: [],
    close: () => close().then(() => fields.cleanUp()),
  });

  async function authorize(request: Passing, user: Session): Promise<Answer | undefined> {
    const [path, query] = request.path.split('?');
    const line = `${request.method} ${path}`;
    const [pattern, clusterAction, action] = ACTIONS.find(([each]) => each.test(line)) ?? [/^/, line];
    const missing = (name: string): Answer =>
      refusal(
        `no permissions for [${name}] and User [name=${user.user_name}, backend_roles=[${user.backend_roles}], requestedTenant=null]`,
      );
    const own = user.roles.flatMap((name) => directory.roles.get(name) ?? []);
    const expression = pattern.exec(line)?.[1] ?? '';
    proxy.log.push(`${user.user_name} ${action ?? clusterAction} ${decodeURIComponent(expression)}`);
    if (clusterAction && !own.some((role) => allows(role.cluster_permissions, clusterAction)))
      return missing(clusterAction);
    if (!action) return undefined;

    const grants = (index: string, wanted = action): Grants =>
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
    if (!isRead) return undefined;
    if (lookupsIn(request.body).some((index) => grants(index, 'indices:data/read/get').length === 0))
      return missing('indices:data/read/get');

    const filters = allowed.flatMap((index) => grants(index).flatMap(({ dls }) => dls ?? []));
    if (!/search|mget/.test(action) && filters.some((dls) => lookupsIn(dls).length > 0))
      return refusal(`Unsupported request type for filter level DLS: ${action}`, 500);

    let body = request.body ? JSON.parse(request.body) : undefined;
    const [targets, should] = [[] as string[], [] as object[]];
    for (const index of allowed) {
      const limits = {
        masked: grants(index).flatMap(({ masked_fields = [] }) => masked_fields),
        hidden: grants(index).flatMap(({ fls = [] }) => fls.map((name) => name.slice(1))),
      };
      const view = await fields.view(index, limits, body);
      body = view.body;
      targets.push(view.index);
      should.push(visibleIn(view.index, grants(index), user));
    }
    const isFiltered = action === 'indices:data/read/search' && filters.length > 0;
    if (
      !isFiltered &&
      targets.join() === asked.join() &&
      JSON.stringify(body ?? '') === (request.body || '""')
    )
      return undefined;
    if (isFiltered)
      body = {
        ...body,
        query: { bool: { must: body?.query ?? { match_all: {} }, filter: { bool: { should } } } },
      };
    const narrowed = path.replace(expression, targets.join(',') || 'nothing-is-allowed-*');
    const { status, text } = await send(request.method, `${openSearchUrl()}${narrowed}?${query ?? ''}`, body);
    return { status, body: fields.restored(text) };
  }

  proxy.intercept = async (request) => {
    const early = await proxy.before?.(request);
    if (early) return early;
    const user = directory.signIn(request, proxy);
    if (user === 'cut' || 'status' in user) return user;
    if (request.path.startsWith('/_plugins/_security/authinfo')) {
      proxy.log.push(`${user.user_name} authinfo`);
      return { status: 200, body: { ...user, tenants: {} } };
    }
    return user.roles.includes('all_access') ? directory.administer(request) : authorize(request, user);
  };
  return proxy;
}
