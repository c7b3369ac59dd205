import { parseReply, type Cluster, type ClusterRequest } from '../../../common/cluster';
import type { Channel } from './channel';
import type { MainCalls, RelayedRequest } from './protocol';

const encoder = new TextEncoder();

/**
 * A cluster for use in a worker. The host's client lives on the main thread, which passes on bytes: bulk
 * bodies are encoded here and replies parsed here.
 */
export function relayedCluster(channel: Channel<MainCalls>, lane: Omit<RelayedRequest, 'request'>): Cluster {
  return {
    async request<T>(request: ClusterRequest): Promise<T> {
      const body = typeof request.body === 'string' ? encoder.encode(request.body) : request.body;
      return parseReply<T>(await channel.call('relay', { ...lane, request: { ...request, body } }));
    },
  };
}
