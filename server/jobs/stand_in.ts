/** Whether impersonating a user gives the rights of their own sign-in, and what to change if it does not. */
import type { Owner } from '../../common/access';
import { ForbiddenError } from '../../common/errors';
import { matchesWildcard } from '../../common/wildcard';

export interface Account extends Owner {
  attributes: string[];
}

export const STAND_IN_DIFFERS = 'impersonation_exception';

/** Its message holds the remedy. */
export class StandInError extends ForbiddenError {
  override readonly type = STAND_IN_DIFFERS;
}

/** The variable by which a role's filters and patterns use backend roles. */
const BACKEND_ROLES = 'user.roles';

/** One way in which two accounts differ. Fewer roles are no safer: a role may add a filter, or mask a field. */
export interface Difference {
  kind: 'roles' | 'backend roles' | 'attributes';
  own: string[];
  seen: string[];
}

const without = (names: string[], others: string[]): string[] =>
  names.filter((name) => !others.includes(name));
const listed = (names: string[]): string => `[${names.join(', ')}]`;

/** `unused` holds the patterns of `driftwood.unused_attributes`. */
export function differences(own: Account, seen: Account, unused: string[]): Difference[] {
  const isUsed = (name: string): boolean => !unused.some((pattern) => matchesWildcard(pattern, name));
  const all: Difference[] = [
    { kind: 'roles', own: own.roles, seen: seen.roles },
    { kind: 'attributes', own: own.attributes.filter(isUsed), seen: seen.attributes.filter(isUsed) },
  ];
  if (isUsed(BACKEND_ROLES))
    all.push({ kind: 'backend roles', own: own.backend_roles, seen: seen.backend_roles });
  return all.filter((each) => isLoss(each) || without(each.seen, each.own).length > 0);
}

export function isLoss({ own, seen }: Difference): boolean {
  return without(own, seen).length > 0;
}

/** All that a token or proxy domain knows of a user who is not there: a name, and the roles mapped to it. */
export function isBare({ backend_roles, attributes }: Account): boolean {
  return backend_roles.length + attributes.length === 0;
}

/** Such as `other roles than yours: [a] in place of [a, b]`. */
export function describeDifferences(found: Difference[], whose: string): string {
  return found
    .map(({ kind, own, seen }) => `other ${kind} than ${whose}: ${listed(seen)} in place of ${listed(own)}`)
    .join('; and ');
}

const REORDER =
  'put the internal and LDAP domains, with challenge: false, before every JWT, OpenID, SAML and proxy domain ' +
  "in the security plugin's config.yml";

function tokenSteps({ name }: Account, found: Difference[]): string {
  const variables = found.flatMap(({ kind, own, seen }) => {
    if (kind === 'attributes') return [...without(own, seen), ...without(seen, own)];
    return kind === 'roles' ? [] : [BACKEND_ROLES];
  });
  const roles = found.find(({ kind }) => kind === 'roles');
  const [lacking, extra] = roles
    ? [without(roles.own, roles.seen), without(roles.seen, roles.own)]
    : [[], []];
  return [
    lacking.length > 0 && `map the roles ${listed(lacking)} to the user name ${name}`,
    extra.length > 0 && `take the roles ${listed(extra)} from the internal or LDAP user ${name}`,
    variables.length > 0 &&
      `add ${listed(variables)} to driftwood.unused_attributes, provided that no role's filter or index pattern uses them`,
  ]
    .filter(Boolean)
    .join(', and ');
}

/** `shadowed`: whether a token or proxy domain answers for internal users; undefined where that is not known. */
export function remedy(own: Account, found: Difference[], shadowed: boolean | undefined): string {
  const has = (kinds: RegExp): boolean => own.attributes.some((name) => kinds.test(name));
  if (has(/^attr\.(jwt|proxy)\./) || shadowed === false)
    return `An administrator must ${tokenSteps(own, found)}.`;
  if (has(/^attr\.(internal|ldap)\.|^ldap\./)) return `An administrator must ${REORDER}.`;
  return (
    `For a user with a password, an administrator must ${REORDER}; ` +
    `for one who signs in by a token or a proxy, ${tokenSteps(own, found)}.`
  );
}
