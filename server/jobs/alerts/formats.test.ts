import { FORMATS } from './formats';
import type { Message } from './outbox';

const subject = {
  id: 'd',
  name: 'checkout',
  time_zone: 'Europe/Berlin',
  link: 'https://host.test/app/driftwood/detectors/d',
};
const start = Date.UTC(2025, 2, 3, 14, 10);

function anomaly(values: string[], count = values.length): Message {
  const sentence = 'errors was 412, 8 times the 51 expected at 15:10';
  const incidents = values.map((value) => ({
    id: 'd:1:s',
    series_id: 's',
    start,
    time: start,
    score: 81.6,
    sentence,
    entity: [{ name: 'host', value }],
  }));
  return { event: 'anomaly', id: 'm', time: start, incidents, count };
}

test('a Slack message has the severity, the sentence and the link', () => {
  expect(FORMATS.slack(anomaly(['web-1']), subject)).toMatchObject({
    text: [
      'Critical anomaly in checkout',
      'host web-1: errors was 412, 8 times the 51 expected at 15:10 (Europe/Berlin time)',
      `<${subject.link}?anomaly=d%3A1%3As|Open in Driftwood> · Score 81 · since 2025-03-03 14:10 UTC`,
    ].join('\n'),
  });
});

test("users' text cannot mention, link or start a line", () => {
  const value = '<!channel> @here &amp; [a](https://b.test)\nForged\u202e *x*';
  const { text, blocks } = FORMATS.slack(anomaly([value]), subject) as any;
  const [, line, footer, ...rest] = text.split('\n');
  expect(line).not.toMatch(/[<>\u202e]|@here|\]\(|:\/\//);
  expect(line.replaceAll('\u2060', '')).toContain(
    '&lt;!channel&gt; @here &amp;amp; [a](https://b.test) Forged  *x*',
  );
  expect([blocks[1].text, blocks[2].elements[0].text, rest]).toEqual([
    { type: 'plain_text', text: line, emoji: false },
    footer,
    [],
  ]);
  expect((FORMATS.json(anomaly([value]), subject) as any).incidents[0].entity[0].value).toBe(value);
});

test("a storm fits on a screen, and within Slack's limits", () => {
  const storm = anomaly(Array(50).fill('&'.repeat(9000)), 1234) as Message & { event: 'anomaly' };
  storm.incidents[0].sentence = '&'.repeat(9000);
  const texts = (FORMATS.slack(storm, subject) as any).blocks.slice(0, -1).map(({ text }) => text.text);
  expect([texts.length, texts[0], texts[11]]).toEqual([
    12,
    '1,234 incidents in checkout, the worst critical',
    'and 1,224 more',
  ]);
  expect(Math.max(...texts.map(({ length }) => length))).toBeLessThan(3000);
});

function incident(event: 'anomaly' | 'escalated' | 'closed', changes: object = {}): any {
  const cause = { where: { zone: 'b' }, share: 0.5, usual_share: 0.25, explains: 0.96, share_of: 'total' };
  const notice = {
    ...{ id: 'i', start, end: start + 600_000, score: 81.6, sentence: 'errors was 412', anomaly_count: 3 },
    causes: [cause],
    symptoms: [{ field: 'status', value: '503', share: 0.6, usual_share: 0 }],
    detectors: ['checkout', 'latency'].map((name) => ({ id: name, name })),
    ...changes,
  };
  return { ...anomaly(['web-1']), event, notices: [notice], notice_count: 1 };
}

test('an opening names the causes and links to the incident, and JSON keeps the fields of an anomaly', () => {
  const link = 'https://host.test/app/driftwood/incidents/i';
  expect((FORMATS.slack(incident('anomaly'), subject) as any).text.split('\n')).toEqual([
    'Critical incident in checkout and 1 more detector',
    'errors was 412',
    'Where: zone b explains 96% of the change (50% of the total, usually 25%).',
    'Seen: status 503 in 60% of the documents, usually none.',
    `<${link}|Open in Driftwood> · Score 81 · 3 anomalies · since 2025-03-03 14:10 UTC`,
  ]);
  const { title, text, ...fields } = FORMATS.json(anomaly(['web-1']), subject) as any;
  expect(FORMATS.json(incident('anomaly'), subject)).toMatchObject({
    ...fields,
    link: `${link}?anomaly=d%3A1%3As`,
    incident: { id: 'i', state: 'open', link, causes: [{ where: { zone: 'b' } }] },
  });
});

test('a message for an anomaly that joins an incident is worded for that anomaly', () => {
  const { title, text } = FORMATS.json(anomaly(['web-1']), subject) as any;
  expect(FORMATS.json({ ...incident('anomaly'), by_anomaly: true }, subject)).toMatchObject({
    title,
    text: expect.stringContaining(`${text}\nWhere: zone b`),
    incident: { id: 'i' },
  });
});

test('without causes a message names the influencers', () => {
  const message = incident('anomaly', { causes: [], symptoms: [] });
  message.incidents[0].influencers = ['host', 'user'].map((field) => ({ field, values: ['x', 'y'] }));
  expect((FORMATS.json(message, subject) as any).text).toBe('errors was 412\nInfluencers: user x, y.');
});

test('PagerDuty gets a trigger and a resolve under one key, within its limits', () => {
  const to = { ...subject, routing_key: 'k' };
  const long = incident('escalated', { score: 60, sentence: '😀'.repeat(2000) });
  const [opened, escalated, closed] = [incident('anomaly'), long, incident('closed')].map((each): any =>
    FORMATS.pagerduty(each, to),
  );
  const key = { routing_key: 'k', dedup_key: 'driftwood-i' };
  expect([opened, escalated]).toMatchObject([
    { ...key, event_action: 'trigger', payload: { severity: 'critical', source: 'checkout' } },
    { ...key, event_action: 'trigger', payload: { severity: 'error' } },
  ]);
  expect(escalated.payload.summary.length).toBeLessThanOrEqual(1024);
  expect(closed).toEqual({ ...key, event_action: 'resolve' });
  const stall = [{ event: 'stalled', since: 0, problem: 'Gone.', remedy: '' }, { event: 'resumed' }];
  expect(
    stall.map((news, id) => FORMATS.pagerduty({ ...news, id: `${id}`, time: 0 } as Message, to)),
  ).toMatchObject(
    ['trigger', 'resolve'].map((event_action) => ({ event_action, dedup_key: 'driftwood-stall-d' })),
  );
});
