/** The caller's indices, as the pages offer them to be watched. */
import pLimit from 'p-limit';
import type { IndexChoice } from '../../../common/advice';
import { ClusterError, type Cluster } from '../../../common/cluster';
import { DAY } from '../../../common/duration';
import { UserError } from '../../../common/errors';
import type { WatchOffer, WatchOffers } from '../../../common/watch';
import { allFields, listIndices } from '../../source/advice/catalog';
import { edgeOf } from '../../source/advice/period';
import { timeFieldsOf } from '../../source/advice/time_field';
import { Searcher } from '../../source/searcher';
import { isOwnIndex } from '../../store/own_indices';
import type { Context } from '../context';

const MOST = { offers: 30, atOnce: 5 };
/** A date, or the six digits of a rollover. */
const GENERATION = /(?<=[-_.])(?:20\d\d[-._]?\d\d(?:[-._]?\d\d)?(?:-\d+)?|\d{6})$/;
const ORDER: Array<WatchOffer['kind']> = ['data_stream', 'pattern', 'alias', 'index'];

/** Indices that follow each other are offered as a pattern, which also takes in the next, and none of another name. */
export function withPatterns(choices: IndexChoice[]): WatchOffer[] {
  const stemOf = (name: string): string => name.replace(GENERATION, '');
  const offers = choices.map(({ name, kind }): WatchOffer => {
    const stem = stemOf(name);
    if (kind !== 'index' || stem === name) return { name, kind };
    const start = [stem, name.slice(0, stem.length + 1)].find((each) =>
      choices.every((other) => !other.name.startsWith(each) || stemOf(other.name) === stem),
    );
    return start ? { name: `${start}*`, kind: 'pattern' } : { name, kind };
  });
  return [...new Map(offers.map((offer) => [offer.name, offer])).values()];
}

async function described(offer: WatchOffer, cluster: Cluster): Promise<WatchOffer> {
  const indices = [offer.name];
  const searcher = new Searcher(cluster, { indices });
  try {
    const documents = (await searcher.search({ track_total_hits: true })).hits.total?.value ?? 0;
    if (documents === 0) return { ...offer, documents, problem: 'No documents yet' };
    const { chosen: time_field } = await timeFieldsOf(searcher, await allFields(searcher));
    if (!time_field) return { ...offer, documents, problem: 'No date field' };
    const latest = await edgeOf(new Searcher(cluster, { indices, time_field }), 'desc', { end: Date.now() });
    return { ...offer, documents, latest };
  } catch (error) {
    if (!(error instanceof UserError || (error instanceof ClusterError && error.status !== 401))) throw error;
    return { ...offer, problem: `Cannot be read: ${error.message.replace(/^source\.indices: /, '')}` };
  }
}

/** Those with the newest data first. */
export async function listOffers(search: string, { caller, settings }: Context): Promise<WatchOffers> {
  const choices = await listIndices(caller, search, (name) => isOwnIndex(name, settings.index_prefix));
  const all = withPatterns(choices).sort((a, b) => ORDER.indexOf(a.kind) - ORDER.indexOf(b.kind));
  const limit = pLimit(MOST.atOnce);
  const offers = await Promise.all(
    all.slice(0, MOST.offers).map((offer) => limit(() => described(offer, caller))),
  );
  // Live ones keep their order while documents arrive.
  const days = ({ latest }: WatchOffer): number =>
    latest === undefined ? Infinity : Math.floor((Date.now() - latest) / DAY);
  return { offers: offers.sort((a, b) => days(a) - days(b) || 0), more: all.length - offers.length };
}
