/**
 * What a viewer could read in OpenSearch of what a detector found as its owner. The security plugin does not say, so
 * both are asked the same questions, and the answers compared.
 */
import type { TimeRange } from '../../../common/advice';
import { splitFields } from '../../../common/analysis';
import { entityWhere } from '../../../common/anomaly';
import { unexplained, type Where } from '../../../common/causes';
import type { Detector } from '../../../common/detector';
import type { JsonObject } from '../../../common/json';
import { covered } from '../../../common/time/ranges';
import { onsetLimit } from '../../engine/incidents/grouping/links';
import { masks } from '../../source/access/masking';
import { dataRange } from '../../source/advice/probes';
import { mappedFields } from '../../source/field_types';
import { fieldsRead } from '../../source/needs';
import { categoryQuery, Places, PLACES_AT_ONCE } from '../../source/places';
import { columnOf } from '../../source/read/columns';
import { Searcher } from '../../source/searcher';
import type { Member } from '../../store/incidents';
import type { Guard } from '../access/guard';

/** Documents that arrive between two questions make the answers differ. */
const TRIES = 3;

/** How many documents match each query, and the sum of their sequence numbers, which tells equally many apart. */
async function fingerprints(searcher: Searcher, queries: JsonObject[]): Promise<string[]> {
  type Reply = { each: { buckets: Array<{ doc_count: number; sum: { value: number } }> } };
  const each = { filters: { filters: queries }, aggs: { sum: { sum: { field: '_seq_no' } } } };
  const { aggregations } = await searcher.search<Reply>(
    { aggs: { each } },
    { filters: [{ bool: { should: queries } }] },
  );
  return queries.map((_, position) => {
    const bucket = aggregations?.each.buckets[position];
    return bucket?.doc_count ? `${bucket.doc_count} ${bucket.sum.value}` : '';
  });
}

function fieldsExplaining({ explanation }: Member): string[] {
  const { causes = [], symptoms = [] } = explanation ?? {};
  return [...causes.flatMap(({ where }) => Object.keys(where)), ...symptoms.map(({ field }) => field)];
}

export class Sight {
  private constructor(
    private readonly detector: Detector,
    private readonly owner: Places,
    private readonly viewer: Places,
  ) {}

  static async of(guard: Guard, detector: Detector): Promise<Sight> {
    const { source, owner, earlier_sources = [] } = detector;
    const scope = {
      ...source,
      indices: [source, ...earlier_sources].flatMap(({ indices }) => indices),
      indices_options: { ...source.indices_options, ignore_unavailable: true, allow_no_indices: true },
    };
    const searchers = [await guard.identity.readerOf(owner, source.indices), guard.caller].map(
      (cluster) => new Searcher(cluster, scope),
    );
    const [asOwner, asViewer] = await Promise.all(
      searchers.map(async (searcher) => new Places(searcher, await mappedFields(searcher, ['*']))),
    );
    return new Sight(detector, asOwner, asViewer);
  }

  /** Whether the viewer has every document behind the anomalies, and every field that they or `more` name. */
  async seesAll(spans: TimeRange[], anomalies: Member[], more: string[]): Promise<boolean> {
    const names = [
      ...fieldsRead(this.detector),
      ...this.scripted(),
      ...anomalies.flatMap(fieldsExplaining),
      ...more,
    ];
    if ((await this.unreadable(names)).size > 0) return false;
    const during = { bool: { should: covered(spans, PLACES_AT_ONCE).map((span) => this.around(span)) } };
    const [same] = await this.compare([during]);
    if (same !== undefined) return same;
    // The documents have expired, so the latest have to stand in for them.
    const { cluster, scope } = this.owner.searcher;
    const data = await dataRange(cluster, { ...this.detector.source, ...scope });
    return (
      data !== undefined &&
      (await this.compare([this.around({ start: data.latest, end: data.latest + 1 })]))[0] === true
    );
  }

  /** The anomalies all of whose documents the viewer has, each with only such causes. */
  async visible(anomalies: Member[]): Promise<Member[]> {
    const { detector } = this;
    const hidden = await this.unreadable([
      ...fieldsRead(detector),
      ...this.scripted(),
      ...anomalies.flatMap(fieldsExplaining),
    ]);
    const isOpen = (names: string[]): boolean => !names.some((name) => hidden.has(name));
    const readable = anomalies.filter((anomaly) => isOpen(this.fieldsBehind(anomaly)));
    const own = await this.compare(
      await Promise.all(readable.map((anomaly) => this.queryOf(anomaly, {}, true))),
    );
    const members = readable.filter((_, position) => own[position]);
    const causes = members.flatMap((member) =>
      (member.explanation?.causes ?? [])
        .filter(({ where }) => isOpen(Object.keys(where)))
        .map((cause) => ({ member, cause })),
    );
    const queries = causes.map(({ member, cause }) =>
      this.queryOf(member, cause.where, member.explanation?.within_entity),
    );
    const same = await this.compare(await Promise.all(queries));
    const shown = new Set(causes.filter((_, position) => same[position]).map(({ cause }) => cause));
    return members.map(({ explanation, cause, ...member }) => {
      const peaks = member.peaks.map(({ time, record }) => ({
        time,
        record: { ...record, influencers: record.influencers?.filter(({ field }) => isOpen([field])) },
      }));
      if (!explanation) return { ...member, peaks };
      const kept = explanation.causes.filter((each) => shown.has(each));
      const isOwn = explanation.within_entity || member.entity.length === 0;
      const isWhole = kept.length === explanation.causes.length && (kept.length > 0 || isOwn);
      const symptoms = isWhole ? explanation.symptoms.filter(({ field }) => isOpen([field])) : [];
      const left =
        isWhole || kept.length > 0
          ? { ...explanation, causes: kept, symptoms }
          : unexplained('nothing was found in what you may read');
      return { ...member, peaks, explanation: left };
    });
  }

  /** Without the names of fields that are hidden from the viewer. */
  withoutHiddenNames({ explanation, ...member }: Member): Member {
    if (!explanation) return member;
    const has = (name: string): boolean => this.viewer.fields.has(name);
    const fields = explanation.fields.filter(has);
    return {
      ...member,
      explanation: {
        ...explanation,
        fields,
        left_out: explanation.left_out.filter(({ field }) => has(field)),
      },
    };
  }

  /** The fields that scripts and users' aggregations may read: those whose names occur in them. */
  private scripted(): string[] {
    const { source, analyses } = this.detector;
    const aggregations = analyses.flatMap(({ features }) =>
      features.flatMap(({ aggregation }) => aggregation ?? []),
    );
    const text = JSON.stringify([
      source.script_fields,
      source.runtime_fields,
      source.aggregations,
      aggregations,
    ]);
    const words = new Set(text.split(/[^\p{L}\d_.@-]+/u).flatMap((word) => [word, word.split('.').at(-1)]));
    return [...this.owner.fields.keys()].filter((name) =>
      /^[\w.@-]+$/.test(name) ? words.has(name) : text.includes(name),
    );
  }

  private fieldsBehind({ analysis_index, peaks, category, entity }: Member): string[] {
    const { detector } = this;
    const analysis = detector.analyses.at(analysis_index);
    const features =
      analysis?.features.filter(({ id }) => peaks.some(({ record }) => record.feature_id === id)) ?? [];
    const used = { ...detector, influencers: [], analyses: analysis ? [{ ...analysis, features }] : [] };
    const names = fieldsRead({ ...used, categorization: category && detector.categorization });
    return [
      ...names,
      ...this.scripted(),
      ...(analysis ? splitFields(analysis) : []),
      ...Object.keys(entityWhere(entity)),
    ];
  }

  /** Those that the owner has, and that are hidden from the viewer, or masked for the viewer alone. */
  private async unreadable(names: string[]): Promise<Set<string>> {
    const { owner, viewer } = this;
    const hidden = new Set<string>();
    for (const name of new Set(names)) {
      const { field, from, mapping } = columnOf(name, new Set(['split']), owner.fields);
      if (!mapping) continue;
      const isMasked = async ({ searcher }: Places): Promise<boolean> =>
        from === 'doc_values' && mapping.kind === 'keyword' && masks(searcher, field);
      if (!viewer.fields.has(field) || ((await isMasked(viewer)) && !(await isMasked(owner))))
        hidden.add(name);
    }
    return hidden;
  }

  /** With the time before it, since what has fallen silent has no documents. */
  private around({ start, end }: TimeRange): JsonObject {
    const { source, interval_ms } = this.detector;
    return {
      range: {
        [source.time_field]: { gte: start - onsetLimit(interval_ms), lt: end, format: 'epoch_millis' },
      },
    };
  }

  /** What no query can pick out is taken to be all documents of its time. */
  private async queryOf(anomaly: Member, where: Where, inEntity: boolean | undefined): Promise<JsonObject> {
    const span = this.around(anomaly);
    const own = inEntity ? entityWhere(anomaly.entity) : {};
    const category = inEntity ? categoryQuery(this.detector, anomaly.category) : undefined;
    return (await this.owner.query({ ...where, ...own }, span, category)) ?? span;
  }

  /** For each query, whether both get the same documents; undefined if the owner gets none. */
  private async compare(queries: JsonObject[]): Promise<Array<boolean | undefined>> {
    const answers: Array<boolean | undefined> = [];
    for (let at = 0; at < queries.length; at += PLACES_AT_ONCE) {
      const some = queries.slice(at, at + PLACES_AT_ONCE);
      const same = some.map(() => false);
      let owned = await fingerprints(this.owner.searcher, some);
      for (let tries = 1; tries <= TRIES; tries++) {
        const [before, seen] = [owned, await fingerprints(this.viewer.searcher, some)];
        if (seen.some((print, position) => print !== before[position]))
          owned = await fingerprints(this.owner.searcher, some);
        seen.forEach(
          (print, position) =>
            (same[position] ||= print !== '' && [before[position], owned[position]].includes(print)),
        );
        if (owned.every((print, position) => same[position] || print === before[position])) break;
      }
      answers.push(...same.map((each, position) => (owned[position] === '' ? undefined : each)));
    }
    return answers;
  }
}
