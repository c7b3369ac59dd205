import type { Detector } from '../../../common/detector';
import type { FullOutlook } from '../../../common/forecaster';
import { crossingOf } from '../../../common/projection/crossing';
import type { IntervalResult, Provenance, SeriesResult } from '../../../common/result';
import { historyAt, NO_VALUE } from '../../engine/models/history_model';
import { lastValueOf } from '../../engine/projection/history';
import { project } from '../../engine/projection/project';
import { bulkWrite, fence, operation } from '../../store/bulk';
import {
  storedActual,
  storedSteps,
  type StoredActual,
  type StoredStep,
} from '../../store/forecasts/documents';
import { flattened, resultId } from '../../store/result_documents';
import type { Destination } from '../../store/result_writer';
import type { Store } from '../../store/store';
import type { StoredRun } from '../../store/stored_run';
import { isOrigin } from '../forecasts/origins';
import { giveWay } from '../threads/right_of_way';

const DOCUMENTS_AT_ONCE = 5000;

export interface Occasion {
  detector: Detector;
  run: StoredRun;
  destination: Destination;
  /** Of the step. */
  startedAt: number;
}

interface Made {
  documents: Array<[id: string, document: StoredActual | StoredStep]>;
  outlook?: FullOutlook;
}

function made(result: SeriesResult, { detector, run, startedAt }: Occasion, provenance: Provenance): Made {
  const { forecast, analyses, interval_ms: interval } = detector;
  const { series_id, entity = [], data_start_time: start, data_end_time: from } = result;
  const history = isOrigin(detector, run, from, startedAt) ? historyAt(result) : undefined;
  const idOf = (part: string): string => resultId(provenance, start, part);
  const { steps, refusal } = (history && forecast && project(history, forecast.horizon)) ?? {};
  if (!history && result.error === NO_VALUE) return { documents: [] };
  const documents: Made['documents'] = [[idOf(series_id), storedActual(result, provenance, refusal)]];
  if (!history || !steps) return { documents };
  for (const step of storedSteps(result, provenance, analyses[0].features[0].id, steps))
    documents.push([idOf(`${series_id}:${step.horizon_index}`), step]);
  if (run.kind !== 'live') return { documents };
  const last = lastValueOf(history) ?? steps[0].value;
  const crossing = forecast?.limit && crossingOf(steps, interval, forecast.limit, last);
  const until = from + steps.length * interval;
  return {
    documents,
    outlook: { detector_id: detector.id, series_id, entity, from, until, last, crossing, steps },
  };
}

/** Forecasts from a forecaster's results, and writes both. What it could not write, the next `drain` makes again. */
export class Forecasting {
  private waiting: SeriesResult[] = [];

  constructor(private readonly store: Store) {}

  /** Takes the series, and gives back the rest. */
  take(result: IntervalResult): IntervalResult {
    for (const series of result.series) this.waiting.push(series);
    return { ...result, series: [] };
  }

  async drain(occasion: Occasion, provenance: () => Provenance): Promise<void> {
    while (this.waiting.length > 0) {
      const batch: Made[] = [];
      for (let documents = 0; documents < DOCUMENTS_AT_ONCE && batch.length < this.waiting.length;) {
        const next = made(this.waiting[batch.length], occasion, provenance());
        documents += next.documents.length;
        batch.push(next);
        if (next.documents.length > 1) await giveWay(occasion.run.kind === 'historical');
      }
      await this.write(batch, occasion.destination);
      this.waiting = this.waiting.slice(batch.length);
    }
  }

  private async write(
    batch: Made[],
    { series, flattened: copy, pipeline, token }: Destination,
  ): Promise<void> {
    const documents = batch.flatMap((each) => each.documents);
    const operations = (shaped: (document: StoredActual | StoredStep) => object): string[] =>
      documents.map(([_id, document]) => operation('index', { _id, ...fence(token) }, shaped(document)));
    await bulkWrite(
      series,
      operations((document) => document),
      { pipeline },
    );
    if (copy) await bulkWrite(copy, operations(flattened), { pipeline });
    await this.store.outlooks.put(
      batch.flatMap(({ outlook }) => outlook ?? []),
      token,
    );
  }
}
