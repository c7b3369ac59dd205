import type { Interceptor } from './proxy';

/** For a proxy: the two routes of the Alerting plugin that Driftwood calls. Monitors are kept, and never run. */
export function alertingPlugin(monitors: any[]): Interceptor {
  return ({ path, body }) => {
    if (path === '/_plugins/_alerting/monitors')
      return { status: 201, body: { _id: `m${monitors.push(JSON.parse(body))}` } };
    if (path !== '/_plugins/_alerting/monitors/_search') return undefined;
    if (monitors.length === 0)
      return {
        status: 404,
        body: { error: { type: 'alerting_exception', reason: 'Configured indices are not found' } },
      };
    return {
      status: 200,
      body: { hits: { hits: monitors.map((_source, position) => ({ _id: `m${position + 1}`, _source })) } },
    };
  };
}
