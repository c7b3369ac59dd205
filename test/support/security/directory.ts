/** Users, roles and role mappings, and whom a request is taken for. */
import { setImmediate } from 'node:timers/promises';
import { matchesWildcard } from '../../../common/wildcard';
import type { Answer, Passing } from '../proxy';

export interface Role {
  cluster_permissions?: string[];
  index_permissions?: Array<{
    index_patterns: string[];
    allowed_actions: string[];
    dls?: string;
    /** Only exclusions, such as `~bytes`. */
    fls?: string[];
    masked_fields?: string[];
  }>;
}

interface InternalUser {
  password: string;
  opendistro_security_roles?: string[];
  backend_roles?: string[];
  attributes?: Record<string, string>;
}

/** The reply of `authinfo`. */
export interface Session {
  user_name: string;
  roles: string[];
  backend_roles: string[];
  custom_attribute_names: string[];
}

export interface SignInSettings {
  /** `plugins.security.authcz.rest_impersonation_user`. */
  impersonation: Record<string, string[]>;
  /** Roles that a user has only when signed in with a password. */
  tokenRoles: Record<string, string[]>;
  /** Where a JWT domain stands against the internal one. Its `noop` backend knows every name. */
  tokenDomain?: 'first' | 'last';
  /** `anonymous_auth_enabled`. */
  anonymous?: boolean;
}

export const ADMIN = { name: 'admin', password: 'admin' };

/** The header of a user who signs in by JWT. The token is not signed, since only its claims matter here. */
export const bearer = (claims: { sub: string; roles: string[]; [claim: string]: unknown }): string =>
  `Bearer ${Buffer.from(JSON.stringify(claims)).toString('base64')}`;

const UNAUTHORIZED = { status: 401, body: 'Unauthorized' };
const refusal = (reason: string): Answer => ({ status: 403, body: { error: { status: 'error', reason } } });

export class Directory {
  readonly roles = new Map<string, Role>();
  private readonly internalusers = new Map<string, InternalUser>([
    [ADMIN.name, { password: ADMIN.password, opendistro_security_roles: ['all_access'] }],
  ]);
  private readonly rolesmapping = new Map<string, { users?: string[]; backend_roles?: string[] }>();
  private readonly writing = new Set<string>();

  signIn({ headers }: Passing, settings: SignInSettings): Session | Answer {
    const session = this.authenticate(headers.authorization, settings);
    const wanted = headers.opendistro_security_impersonate_as as string | undefined;
    if (!session || !wanted) return session ?? UNAUTHORIZED;
    if (!settings.impersonation[session.user_name]?.some((pattern) => matchesWildcard(pattern, wanted)))
      return refusal(`'${session.user_name}' is not allowed to impersonate as '${wanted}'`);
    if (settings.tokenDomain !== 'first' && this.internalusers.has(wanted)) return this.internal(wanted);
    return settings.tokenDomain ? this.mapped(wanted) : refusal(`No such user:${wanted}`);
  }

  /** The plugin's REST API, for a request that is one of its calls. Each kind of entry is one document there. */
  async administer({ method, path, body }: Passing): Promise<Answer | undefined> {
    const [, kind, id] =
      /^\/_plugins\/_security\/api\/(roles|internalusers|rolesmapping)\/(.+)$/.exec(path) ?? [];
    if (!kind) return undefined;
    if (this.writing.has(kind))
      return { status: 409, body: { status: 'CONFLICT', message: 'version conflict' } };
    this.writing.add(kind);
    // Lets the requests that were sent beside this one arrive.
    for (let turn = 0; turn < 5; turn++) await setImmediate();
    this.writing.delete(kind);
    const [entries, name] = [this[kind as 'roles'], decodeURIComponent(id)];
    if (method !== 'DELETE') entries.set(name, JSON.parse(body));
    else if (!entries.delete(name))
      return { status: 404, body: { status: 'NOT_FOUND', message: `'${name}' not found.` } };
    return { status: 200, body: { status: 'OK' } };
  }

  private authenticate(authorization: string | undefined, settings: SignInSettings): Session | undefined {
    if (!authorization) return settings.anonymous ? this.mapped('opendistro_security_anonymous') : undefined;
    const [scheme, encoded = ''] = authorization.split(' ');
    const text = Buffer.from(encoded, 'base64').toString();
    if (scheme === 'Bearer') {
      const claims = JSON.parse(text);
      const attributes = Object.keys(claims).map((claim) => `attr.jwt.${claim}`);
      return settings.tokenDomain && this.mapped(claims.sub, claims.roles, attributes);
    }
    const [name, ...password] = text.split(':');
    if (this.internalusers.get(name)?.password !== password.join(':')) return undefined;
    return this.internal(name, settings.tokenRoles[name]);
  }

  private internal(name: string, moreRoles: string[] = []): Session {
    const { backend_roles, attributes = {}, opendistro_security_roles = [] } = this.internalusers.get(name)!;
    const names = Object.keys(attributes).map((attribute) => `attr.internal.${attribute}`);
    return this.mapped(name, backend_roles, names, [...opendistro_security_roles, ...moreRoles]);
  }

  private mapped(
    name: string,
    backendRoles: string[] = [],
    attributes: string[] = [],
    own: string[] = [],
  ): Session {
    const mapped = [...this.rolesmapping].filter(
      ([, { users, backend_roles }]) =>
        users?.includes(name) || backend_roles?.some((role) => backendRoles.includes(role)),
    );
    return {
      user_name: name,
      roles: [...new Set([...own, ...mapped.map(([role]) => role)])],
      backend_roles: backendRoles,
      custom_attribute_names: attributes,
    };
  }
}
