/** Who may do what with a detector, on a cluster with the security plugin. */
import { z } from 'zod';

export interface Owner {
  name: string;
  roles: string[];
  backend_roles: string[];
}

export const ADMINISTRATOR_ROLE = 'all_access';
export const ANONYMOUS_USER = 'opendistro_security_anonymous';

/** Each includes those before it. `own` adds sharing and alerts, which pass the owner's view on. */
const RIGHTS = ['read', 'change', 'own'] as const;
export type Right = (typeof RIGHTS)[number];

const shareSchema = z.strictObject({
  kind: z.enum(['user', 'role', 'backend_role']),
  name: z.string().min(1).max(1024),
  right: z.enum(['read', 'change']).default('read'),
});

export const sharingSchema = z.strictObject({ shared_with: z.array(shareSchema).max(100) });

export type Share = z.output<typeof shareSchema>;

const NAMES: Record<Share['kind'], (user: Owner) => string[]> = {
  user: ({ name }) => [name],
  role: ({ roles }) => roles,
  backend_role: ({ backend_roles }) => backend_roles,
};

export function isAdministrator({ roles }: Owner): boolean {
  return roles.includes(ADMINISTRATOR_ROLE);
}

export interface Possession {
  owner?: Owner;
  shared_with?: Share[];
}

/** By ownership and sharing alone: results also take the right to read the source. */
export function rightOf(user: Owner, { owner, shared_with = [] }: Possession): Right | undefined {
  if (user.name === owner?.name || isAdministrator(user)) return 'own';
  const given = shared_with.filter(({ kind, name }) => NAMES[kind](user).includes(name));
  return RIGHTS.findLast((right) => given.some((share) => share.right === right));
}

export function covers(held: Right | undefined, needed: Right): boolean {
  return held !== undefined && RIGHTS.indexOf(held) >= RIGHTS.indexOf(needed);
}

/** A filter list or a calendar. One that was made without access control has no owner. */
export type Owned<T> = T & { owner?: Owner };

/** A list or a calendar reaches only the detectors that its owner may change. */
export function reaches({ owner }: Owned<object>, detector: Possession): boolean {
  return !owner || covers(rightOf(owner, detector), 'change');
}
