/** One page with a file's incidents, their charts and their causes. It has no script, and loads nothing. */
import { createHash } from 'node:crypto';
import { CATEGORY_FIELD } from '../../common/analysis';
import type { Anomaly } from '../../common/anomaly';
import { describeSymptom, describeWhere, formatShare } from '../../common/cause_wording';
import { unitOf } from '../../common/feature_unit';
import { severityOf } from '../../common/result';
import { asSentence, capitalized, formatCount } from '../../common/wording';
import { describeAnomaly } from '../../server/engine/incidents/grouping/summary';
import { featuresOf } from '../../server/source/needs';
import type { Detection } from '../detect/detect_file';
import type { FileIncident } from '../detect/incidents';
import { endText, timeText } from '../detect/output';
import { summaryOf } from '../detect/summary';
import { chartOf } from './chart';
import { fillCurves, type Curve } from './curves';
import { Markup, markup } from './html';
import { STYLE } from './style';

const MOST = { listed: 500, shown: 30, charts: 3, others: 6, overview: 6, name: 120 };
/** In intervals, or in the incident's own lengths if that is more. */
const CONTEXT = { before: 72, after: 24 };
const POLICY = `default-src 'none'; style-src 'sha256-${createHash('sha256').update(STYLE).digest('base64')}'`;

const flagged = (text: string): string =>
  text.replace(/`(\w+)`/g, (_, name: string) => `--${name.replaceAll('_', '-')}`);

function badge(score: number): Markup {
  return markup`<span class="badge ${severityOf(score)}">${capitalized(severityOf(score))} ${Math.floor(score)}</span>`;
}

function when(detection: Detection, { start, end }: { start: number; end: number }): string {
  const { config, months } = detection;
  const from = timeText(detection, start);
  const isOnePeriod = !from.includes(':') && end - start < 1.5 * config.interval_ms;
  if (isOnePeriod) return months === 1 ? from.slice(0, 'yyyy-MM'.length) : from;
  return `${from} to ${endText(detection, start, end)}`;
}

function chart(detection: Detection, curve: Curve, marked?: Anomaly): Markup {
  const { config, templates } = detection;
  const feature = featuresOf(config).find(({ id }) => id === curve.feature_id);
  const names = curve.entity.map(({ name, value }) =>
    (name === CATEGORY_FIELD ? `“${templates.get(value) ?? value}”` : `${name} ${value || '(none)'}`).slice(
      0,
      MOST.name,
    ),
  );
  const title = [capitalized(feature?.name ?? curve.feature_id), ...names].join(' · ');
  return chartOf(curve, { title, unit: feature && unitOf(feature), zone: config.model.time_zone, marked });
}

function causesOf({ causes, symptoms, verdict }: FileIncident): Markup {
  const rows = causes.map(
    ({ where, explains, share, usual_share: usual }) =>
      markup`<tr><td>${describeWhere(where)}</td>${[explains, share, usual].map((part) => markup`<td class="tight figure">${formatShare(part)}</td>`)}</tr>`,
  );
  return markup`${[
    rows.length > 0 &&
      markup`<table><tr><th>Cause</th><th class="figure">Explains</th><th class="figure">Share</th><th class="figure">Usual share</th></tr>${rows}</table>`,
    verdict === 'spread_evenly' &&
      markup`<p>The change is spread evenly: no value of another column stands out.</p>`,
    symptoms.length > 0 &&
      markup`<p class="soft">Seen with it</p><ul>${symptoms.map((symptom) => markup`<li>${describeSymptom(symptom).replace(/documents(?=, usually \S+$)/, 'rows')}</li>`)}</ul>`,
  ]}`;
}

function cardOf(detection: Detection, incident: FileIncident, curves: Curve[], number: number): Markup {
  const { members, score, sentence, verdict, reason } = incident;
  const others = members
    .slice(1, 1 + MOST.others)
    .map((member) => describeAnomaly(member, member.peaks[0].record));
  const rest = members.length - 1 - others.length;
  return markup`<article class="card ${severityOf(score)}" id="incident-${number}">${[
    markup`<div>${badge(score)}<span class="soft">${when(detection, incident)}</span></div><h3>${sentence}</h3>`,
    causesOf(incident),
    others.length > 0 &&
      markup`<p class="soft">Also in this incident</p><ul>${[...others, ...(rest > 0 ? [`and ${rest} more`] : [])].map((text) => markup`<li>${text}</li>`)}</ul>`,
    verdict === 'unknown' &&
      reason &&
      markup`<p class="soft">${asSentence(`no cause is named, as ${reason}`)}</p>`,
    curves.map((curve, c) => chart(detection, curve, members[c])),
  ]}</article>`;
}

function listOf(detection: Detection, incidents: FileIncident[]): Markup {
  const rows = incidents.slice(0, MOST.listed).map((incident, i) => {
    const text =
      i < MOST.shown ? markup`<a href="#incident-${i + 1}">${incident.sentence}</a>` : incident.sentence;
    return markup`<tr><td class="tight">${badge(incident.score)}</td><td class="tight">${when(detection, incident)}</td><td>${text}</td></tr>`;
  });
  const cut =
    incidents.length > MOST.shown &&
    `The worst ${MOST.shown} have charts${incidents.length > MOST.listed ? `, and the worst ${MOST.listed} are listed` : ''}.`;
  return markup`<div class="card"><table><tr><th>Severity</th><th>When</th><th>What happened</th></tr>${rows}</table>${cut && markup`<p class="soft">${cut}</p>`}</div>`;
}

function headlineOf({ scoredSeries, records }: Detection, { length }: FileIncident[]): string {
  if (scoredSeries === 0 && records === 0) return 'Nothing was scored';
  return length === 0 ? 'No incident in what was scored' : formatCount(length, 'incident');
}

/** `notes` are all that was said of the file on the way. */
export function reportOf(
  name: string,
  detection: Detection,
  incidents: FileIncident[],
  notes: string[],
): string {
  const { config, data, everyResult = [], periods, scoredSeries, unscoredSeries } = detection;
  const { interval_ms: interval } = config;
  const startOf = (time: number): number =>
    periods ? periods.toTime(periods.toInterval(time)) : time - (time % interval);
  const [first, last] = [data.order[0], data.order[data.order.length - 1]].map((row) =>
    startOf(data.table.time(row)),
  );
  const whole = { start: first, end: last + interval };
  const around = ({ start, end }: FileIncident): typeof whole => ({
    start: Math.max(whole.start, start - Math.max(CONTEXT.before * interval, 2 * (end - start))),
    end: Math.min(Math.max(whole.end, end), end + Math.max(CONTEXT.after * interval, end - start)),
  });
  const shown = incidents.slice(0, MOST.shown);
  const curves = shown.map((incident) =>
    incident.members.slice(0, MOST.charts).map(({ series_id, feature_id, entity }): Curve => ({
      ...around(incident),
      series_id,
      feature_id,
      entity,
      columns: [],
    })),
  );
  const overview = fillCurves(everyResult, curves.flat(), whole, MOST.overview);
  const isPart =
    overview.length === MOST.overview &&
    Math.max(scoredSeries + unscoredSeries, featuresOf(config).length) > MOST.overview;
  const headline = headlineOf(detection, incidents);
  const body = [
    markup`<header><div class="soft">${name} · ${timeText(detection, first)} to ${endText(detection, first, last)} (${config.model.time_zone})</div><h1>${headline}</h1>`,
    markup`<p>${summaryOf(detection).map(flagged).join(' ')}</p></header><main>`,
    incidents.length > 1 && listOf(detection, incidents),
    incidents.length > 0 &&
      markup`<h2>${incidents.length > 1 ? 'Incidents, worst first' : 'The incident'}</h2>`,
    shown.map((incident, i) => cardOf(detection, incident, curves[i], i + 1)),
    markup`<h2>The whole file</h2><p class="soft">${isPart && `The first ${MOST.overview} series. `}A band is the range that was expected, and a dot an unusual interval.</p>`,
    overview.length > 0 &&
      markup`<div class="card">${overview.map((curve) => chart(detection, curve))}</div>`,
    markup`<h2>How it was read</h2><ul>${notes.map((text) => markup`<li>${flagged(text).replace(/^- /, '')}</li>`)}</ul></main>`,
  ];
  return `${
    markup`<!doctype html><html lang="en"><head><meta charset="utf-8"><meta http-equiv="Content-Security-Policy" content="${POLICY}"><meta name="viewport" content="width=device-width, initial-scale=1"><title>${name}: ${headline}</title><style>${new Markup(STYLE)}</style></head><body>${body}</body></html>`
      .text
  }\n`;
}
