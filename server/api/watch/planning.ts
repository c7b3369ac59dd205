/** From a request to the watch that would be made. All of it reads as the caller. */
import { randomBytes } from 'node:crypto';
import type { DetectorConfig } from '../../../common/detector';
import { describeDuration, intervalStart, MINUTE } from '../../../common/duration';
import { InputError } from '../../../common/errors';
import { slugOf, unusedName } from '../../../common/names';
import { inWords } from '../../../common/planner/drafts';
import { planDetectors } from '../../../common/planner/planner';
import type { PlannedDetector } from '../../../common/planner/profile';
import type { Source } from '../../../common/source';
import type { Watch, WatchRequest } from '../../../common/watch';
import { formatCount } from '../../../common/wording';
import { arrivalOf } from '../../source/advice/arrival';
import { allFields } from '../../source/advice/catalog';
import { edgeOf } from '../../source/advice/period';
import { profileIndices, type IndexProfile } from '../../source/advice/profile';
import { anyValueFilter } from '../../source/advice/samples';
import { timeFieldsOf } from '../../source/advice/time_field';
import type { MappedField } from '../../source/field_types';
import { Searcher } from '../../source/searcher';
import { isOwnIndex, withoutOwnIndices } from '../../store/own_indices';
import { planLimits } from '../catalog/capacity';
import type { Context } from '../context';
import type { Member, StoredWatch } from './stored';
import { endOfData, historyOf } from './timing';

const MOST_DETECTORS = 20;
/** Leaves room in a name for the planner's part and a number. An id has the edition as well. */
const PREFIX_LENGTH = { name: 26, id: 20 };

type Scope = Pick<Source, 'indices' | 'time_field'>;
type Remarks = Pick<Watch, 'left_out' | 'notes'>;

const NO_DOCUMENTS = 'holds no documents; index some first';

/** A long name is cut in the middle, since `prod` and `test` come last. */
function prefixOf(index: string): string {
  const [slug, half] = [slugOf(index, Infinity) || 'all', PREFIX_LENGTH.name / 2];
  return slug.length <= 2 * half ? slug : slugOf(`${slug.slice(0, half)}-${slug.slice(1 - half)}`, Infinity);
}

async function chooseTime(
  searcher: Searcher,
  fields: MappedField[],
  asked: string | undefined,
  { left_out, notes }: Remarks,
): Promise<string> {
  const name = searcher.scope.indices.join(',');
  const { candidates, chosen } = await timeFieldsOf(searcher, fields);
  const field = fields.find((each) => each.name === (asked ?? chosen));
  if (field?.kind !== 'date' || !field.aggregatable) {
    const { hits } = await searcher.search({ track_total_hits: 1 });
    if (!hits.total?.value) throw new InputError('indices', `${name} ${NO_DOCUMENTS}`);
    if (asked !== undefined && candidates.length > 0)
      throw new InputError(
        'time_field',
        `"${asked}" is no date field of ${name}; use ${candidates.join(' or ')}`,
      );
    const torn = fields.find(
      ({ kind, types }) => kind !== 'date' && types.some((type) => type.startsWith('date')),
    );
    const problem = torn
      ? `maps ${torn.name} as ${torn.types.join(' and ')}; map it as a date everywhere, or watch those indices apart`
      : 'has no date field; map the time of its documents as date or date_nanos';
    throw new InputError('indices', `${name} ${problem}`);
  }
  const others = candidates.filter((each) => each !== field.name);
  if (asked === undefined && others.length > 0)
    notes.push(
      `Time is read from ${field.name}, and not from ${inWords(others, 4).replace(/ and (?=\S+( more)?$)/, ' or ')}.`,
    );
  if (field.absentFrom.length > 0) {
    const text = `Nothing is read from ${inWords(field.absentFrom, 4)}, for want of the time field ${field.name}.`;
    left_out.push({ fields: [field.name], text, remedy: 'Watch those indices apart.' });
  }
  return field.name;
}

async function refuseEmpty(searcher: Searcher): Promise<never> {
  const { indices, time_field } = searcher.scope;
  const { hits } = await searcher.search({ track_total_hits: 1 });
  const problem =
    (await edgeOf(searcher, 'asc', {})) !== undefined
      ? `has only documents whose ${time_field} is in the future; correct their times`
      : hits.total?.value
        ? `has no document with the time field ${time_field}; choose another`
        : NO_DOCUMENTS;
  throw new InputError('indices', `${indices.join(',')} ${problem}`);
}

/** The planner filters by a field's name, but a text is matched by its keyword, and a masked field by script. */
async function sourceOf({ config, only }: PlannedDetector, { caller }: Context): Promise<Source> {
  if (!only) return config.source;
  const { query, ...source } = config.source;
  const filter = await anyValueFilter(caller, source, only.field, (only.in ?? []).map(String));
  return { ...source, query: { bool: { [only.not ? 'must_not' : 'filter']: [filter] } } };
}

function withinRoom(planned: PlannedDetector[], free: number, { left_out }: Remarks): PlannedDetector[] {
  if (free <= 0)
    throw new InputError('', 'There is no room for a detector; delete one or raise driftwood.max_detectors');
  const room = Math.min(free, MOST_DETECTORS);
  for (const { config, reason } of planned.slice(room)) {
    left_out.push({
      fields: config.analyses.flatMap(({ features }) => features.flatMap(({ field }) => field ?? [])),
      text: `Not watched, as there is room for ${formatCount(room, 'detector')}: ${reason.replace(/^./, (first) => first.toLowerCase())}`,
      remedy: free < MOST_DETECTORS ? 'Raise driftwood.max_detectors.' : 'Create a detector for it.',
    });
  }
  return planned.slice(0, room);
}

async function profileOf(
  { indices: asked, time_field }: WatchRequest,
  { caller, settings }: Context,
  remarks: Remarks,
  now: number,
): Promise<IndexProfile & { scope: Scope }> {
  const own = asked.find((name) => isOwnIndex(name, settings.index_prefix));
  if (own) throw new InputError('indices', `${own} holds Driftwood's own data; choose an index of yours`);
  const indices = withoutOwnIndices(asked, settings.index_prefix);
  const searcher = new Searcher(caller, { indices });
  const fields = await allFields(searcher);
  const scope = { indices, time_field: await chooseTime(searcher, fields, time_field, remarks) };
  const found = await profileIndices(caller, scope, fields, now + 1);
  return { ...(found ?? (await refuseEmpty(new Searcher(caller, scope)))), scope };
}

export async function planWatch(id: string, request: WatchRequest, context: Context): Promise<StoredWatch> {
  const { caller, settings, store, user } = context;
  const { indices, time_zone = 'UTC' } = request;
  const now = Date.now();
  const remarks: Remarks = { left_out: [], notes: [] };
  const found = await profileOf(request, context, remarks, now);
  const plan = planDetectors(found.profile, { ...planLimits(settings), indices: found.scope.indices });
  const { kind, interval_ms, interval_reason } = plan;
  remarks.left_out.push(...[...found.left_out, ...plan.left_out].map(({ setting, ...omission }) => omission));

  const { ended, delay_ms } = arrivalOf(found.period, interval_ms, now);
  const real_time = request.real_time ?? !ended;
  const until = real_time ? undefined : Math.min(endOfData(found.period.end - 1, plan), now);
  const age = `The newest document is ${describeDuration(now - found.period.end)} old`;
  if (ended && !real_time) remarks.notes.push(`${age}, so only the stored data is analysed.`);
  if (real_time && delay_ms > Math.max(interval_ms, 5 * MINUTE))
    remarks.notes.push(`${age}, so each interval is read ${describeDuration(delay_ms)} after it ends.`);

  const existing = await store.detectors.list();
  const taken = existing.map(({ name }) => name);
  const edition = randomBytes(3).toString('hex');
  const prefix = prefixOf(indices[0]);
  const end = until ?? now - delay_ms;
  const members: Member[] = [];
  for (const planned of withinRoom(plan.detectors, settings.max_detectors - existing.length, remarks)) {
    const name = unusedName(`${prefix}-${planned.config.name}`, taken);
    taken.push(name);
    const config: DetectorConfig = {
      ...planned.config,
      name,
      delay_ms,
      groups: [id],
      source: await sourceOf(planned, context),
    };
    const { history, isCut } = await historyOf(caller, config, found, end, until !== undefined);
    if (isCut) {
      const text = `${name} starts ${describeDuration(history * interval_ms)} back, as more would take long to read.`;
      remarks.left_out.push({
        fields: [],
        text,
        remedy: 'For earlier incidents, analyse a past period with it.',
      });
    }
    members.push({
      id: `${slugOf(prefix, PREFIX_LENGTH.id)}-${planned.config.name}-${edition}`,
      series: planned.series,
      config: { ...config, model: { ...config.model, time_zone, history } },
    });
  }
  const longest = Math.max(...members.map(({ config }) => config.model.history ?? 0));
  const from = intervalStart(end, interval_ms) - longest * interval_ms;
  return {
    ...{ id, indices, time_field: found.scope.time_field, time_zone, real_time, created_at: now },
    ...{ kind, interval_ms, interval_reason, period: { from, to: until ?? now }, until },
    ...{ ...remarks, owner: user, edition, members, stage: 'making' },
  };
}
