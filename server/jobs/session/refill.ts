import { MINUTE, SECOND } from '../../../common/duration';
import type { FaultKind } from '../../../common/run';
import { SourceFilling } from '../runs/faults';

/** Several times the default refresh interval of an index. */
const STEADY_MS = 5 * SECOND;
/** After this, a source that is empty or short is taken as it is, since an outage must be reported. */
const PATIENCE_MS = 5 * MINUTE;

/** An index that is made again starts empty. Read too soon, the intervals that were missed would all be dips. */
export class RefillWatch {
  /** Lasts through other faults, such as that of a new index whose shards have not started. */
  private watching = false;
  private seen?: { back: number; documents: number; since: number };

  /**
   * Throws while a source that was missing, or lost documents, is empty or short, or still gains documents from
   * before it came back. Gives `short` where it has waited in vain.
   */
  async check(
    lastFault: FaultKind | undefined,
    now: number,
    countBefore: (end?: number) => Promise<number>,
    isWhole?: () => Promise<boolean>,
  ): Promise<'short' | undefined> {
    if (lastFault === 'source_missing') this.seen = undefined;
    this.watching ||= lastFault === 'source_missing' || lastFault === 'source_filling';
    if (!this.watching) return undefined;
    const back = this.seen?.back ?? now;
    const documents = await countBefore(back);
    const isEmpty = documents === 0 && (await countBefore()) === 0;
    if (this.seen?.documents !== documents) this.seen = { back, documents, since: now };
    const steadyMs = now - this.seen.since;
    if (steadyMs < STEADY_MS) throw new SourceFilling();
    const isShort = isEmpty || (await isWhole?.()) === false;
    if (isShort && steadyMs < PATIENCE_MS) throw new SourceFilling();
    [this.watching, this.seen] = [false, undefined];
    return isShort ? 'short' : undefined;
  }
}
