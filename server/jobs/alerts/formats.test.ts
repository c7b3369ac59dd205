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
