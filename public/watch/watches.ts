import { useEffect, useRef, useState } from 'react';
import { useHistory } from 'react-router-dom';
import { SECOND } from '../../common/duration';
import { messageOf } from '../../common/errors';
import type { Watch, WatchRequest } from '../../common/watch';
import { useApi, useReload, useSend, type Reply } from '../app/api';
import { PATHS } from '../app/paths';
import { rangeText } from '../app/time_range';
import { useTimeZone } from '../app/time_zone';
import { searchOf } from '../app/url_state';
import { LISTING_REFRESH_MS } from '../detectors/listing';

export const isUnderWay = ({ state }: Watch): boolean => state === 'training' || state === 'explaining';

export function useWatches(): Reply<{ watches: Watch[] }> {
  // A function for the pace would be asked only once the slow timer has run out.
  const [hurries, setHurries] = useState(false);
  const reply = useApi<{ watches: Watch[] }>('/watch', { refreshMs: hurries ? SECOND : LISTING_REFRESH_MS });
  const underWay = reply.data?.watches.some(isUnderWay) ?? false;
  useEffect(() => setHurries(underWay), [underWay]);
  return reply;
}

/** The first page, over all that a watch has scored. `fresh` also has it show what is watched. */
export function incidentsPath({ id, period, real_time, state }: Watch, fresh: boolean = false): string {
  const { from, to } = rangeText(period);
  const goesOn = real_time || state === 'watching';
  return PATHS.overview + searchOf({ from, to: goesOn ? 'now' : to, watch: fresh ? id : undefined });
}

export interface Watching {
  busy: boolean;
  error?: Error;
  /** Makes the watch, and opens its incidents unless the user has left the page. */
  watch(request: Omit<WatchRequest, 'dry_run'>): Promise<void>;
}

export function useWatching(): Watching {
  const send = useSend();
  const reload = useReload();
  const history = useHistory();
  const time_zone = useTimeZone();
  const [state, setState] = useState<Omit<Watching, 'watch'>>({ busy: false });
  const shown = useRef(true);
  useEffect(() => () => void (shown.current = false), []);
  const watch: Watching['watch'] = async (request) => {
    setState({ busy: true });
    // The first page takes its offers away as soon as it learns of a detector.
    const { pathname } = window.location;
    try {
      const made = await send<Watch>('POST', '/watch', { time_zone, ...request });
      if (shown.current) setState({ busy: false });
      if (window.location.pathname === pathname) history.push(incidentsPath(made, true));
      await reload();
    } catch (error) {
      if (shown.current)
        setState({ busy: false, error: new Error(messageOf(error).replace(/^indices: /, '')) });
    }
  };
  return { ...state, watch };
}
