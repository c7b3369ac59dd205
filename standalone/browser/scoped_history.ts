import type { History, Location, LocationDescriptor, LocationDescriptorObject } from 'history';

/** A view of `parent` whose paths start after `base`, as Dashboards hands one to each application. */
export function scopedHistory(parent: History, base: string): History {
  const strip = (location: Location): Location => ({
    ...location,
    pathname: location.pathname.slice(base.length),
  });
  const prepend = (to: LocationDescriptor): LocationDescriptor => {
    if (typeof to === 'string') return to.startsWith('/') ? base + to : `${base}/${to}`;
    return to.pathname === undefined ? to : { ...to, pathname: prepend(to.pathname) as string };
  };
  return {
    ...parent,
    get length() {
      return parent.length;
    },
    get action() {
      return parent.action;
    },
    get location() {
      return strip(parent.location);
    },
    push: (to, state) => parent.push(prepend(to), state),
    replace: (to, state) => parent.replace(prepend(to), state),
    createHref: (to) => parent.createHref(prepend(to) as LocationDescriptorObject),
    listen: (listener) =>
      parent.listen((location, action) => {
        if (`${location.pathname}/`.startsWith(`${base}/`)) listener(strip(location), action);
      }),
    block: () => {
      throw new Error('history.block is not supported');
    },
  };
}
