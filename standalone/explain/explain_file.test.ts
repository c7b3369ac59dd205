import { MINUTE } from '../../common/duration';
import { csvOf, START } from '../../test/support/files';
import { explainFile, type ExplainInput } from './explain_file';
import { causeLines, causeTable, notesOf } from './output';

const AT = START + 9 * MINUTE;

/** In the last two minutes, a fifth of the viewers of one CDN's high bit rate stall. */
const rows = Array.from({ length: 11 }, (_, minute) => START + minute * MINUTE).flatMap((time, minute) =>
  ['01', '02', 'b\u001b'].flatMap((cdn, c) =>
    [500, 2000, 4000].map((bitrate, b) => ({
      time: new Date(time).toISOString(),
      request_id: `r${minute}-${c}-${b}`,
      cdn,
      bitrate,
      viewers: 1000 + ((minute * 37 + c * 11 + b * 5) % 50),
      stalled: time >= AT && c === 2 && b === 2 ? 200 : 10 + ((minute + c * b) % 3),
    })),
  ),
);
const WHERE = { bitrate: '4000', cdn: 'b\u001b' };

const run = (options: Partial<ExplainInput>) =>
  explainFile(Buffer.from(csvOf(rows)), {
    at: '2026-03-02T00:09:00Z',
    feature: ['ratio:stalled/viewers'],
    ...options,
  });

test('takes every suitable column, and says which it did not', async () => {
  const found = await run({});
  expect(causeLines(found).map((line) => JSON.parse(line))).toMatchObject([
    { where: WHERE, share_of: 'total' },
  ]);
  expect([...causeTable(found)][1]).toMatch(
    /^bitrate 4000 and cdn b +(99\.\d|100)% +70% +11% +0\.19\d* +0\.01\d*$/,
  );
  expect(notesOf(found).slice(1)).toEqual([
    expect.stringMatching(/^Searched cdn, bitrate, against \d normal periods\.$/),
    'Left out: request_id (nearly every value is different).',
  ]);
});

test.each<[Partial<ExplainInput>, object[]]>([
  [{ at: String(AT / 1000), by: ['cdn,Bitrate'] }, [WHERE]],
  [{ at: String(AT + 30_000), by: ['bitrate', 'request_id'] }, [{ bitrate: '4000' }]],
  [{ at: '2026-03-02 01:09', until: '2026-03-02 01:11', time_zone: 'Europe/Berlin' }, [WHERE]],
  [{ feature: ['sum:stalled'] }, [WHERE]],
  [{ feature: ['ratio:stalled/viewers:down'] }, []],
  [{ at: '2026-03-02T00:08:00Z' }, []],
])('%j', async (options, places) => {
  expect((await run(options)).explanation.causes.map(({ where }) => where)).toEqual(places);
});

test.each<[Partial<ExplainInput>, RegExp]>([
  [{ at: 'noon' }, /^at: "noon" is not a time/],
  [{ at: '2027-01-01' }, /^at: .* is outside the file, which runs from 2026-03-02T00:00:00Z to/],
  [{ until: '2026-03-02T00:05:00Z' }, /^until: must be later/],
  [{ until: '2026-03-03' }, /^until: is after the file/],
  [{ by: ['zone'] }, /^by: the file has no column "zone"/],
  [{ by: ['time'] }, /^by: "time" is the time field/],
  [{ by: ['cdn,stalled'] }, /^by: "stalled" is what the feature measures/],
  [{ feature: ['avg:request_id'] }, /^feature: "request_id" does not hold numbers/],
  [{ feature: ['count', 'avg:stalled'] }, /^feature: takes one feature/],
  [{ feature: undefined }, /^feature: is required, since the file has several/],
  [{ interval: '1M' }, /^interval: .*30d/],
])('refuses %j', async (options, message) => {
  await expect(run(options)).rejects.toThrow(message);
});
