import type { History, Location, LocationDescriptor, LocationDescriptorObject } from 'history';

/**
 * A view of `parent` whose paths start after `base`, as Dashboards hands one to each application. Once the
 * user has left `base`, every use of it throws.
 */
export function scopedHistory(parent: History, base: string): History {
  const inScope = ({ pathname }: Location): boolean => `${pathname}/`.startsWith(`${base}/`);
  let left = false;
  const unlisten = parent.listen((location) => {
    left = !inScope(location);
    if (left) unlisten();
  });
  const active = (): History => {
    if (left) throw new Error(`The history of ${base} is used after the user has left it`);
    return parent;
  };
  const strip = (location: Location): Location => ({
    ...location,
    pathname: location.pathname.slice(base.length),
  });
  const prepend = (to: LocationDescriptor): LocationDescriptor => {
    if (typeof to === 'string') return to ? `${base}/${to}`.replace(/\/+/g, '/') : base;
    return to.pathname === undefined ? to : { ...to, pathname: prepend(to.pathname) as string };
  };
  return {
    ...parent,
    get length() {
      return active().length;
    },
    get action() {
      return active().action;
    },
    get location() {
      return strip(active().location);
    },
    push: (to, state) => active().push(prepend(to), state),
    replace: (to, state) => active().replace(prepend(to), state),
    createHref: (to) => active().createHref(prepend(to) as LocationDescriptorObject),
    listen: (listener) =>
      active().listen((location, action) => {
        if (!left) listener(strip(location), action);
      }),
    block: () => {
      throw new Error('history.block is not supported');
    },
  };
}
