import { Random } from '../../server/engine/random';
import { openFile, type FileRecord, type OpenOptions } from '../../server/source/files/data_file';
import type { FileInput } from '../../server/source/files/decode';

export const START = Date.UTC(2026, 2, 2);

/** All that the reader makes of a file. A string is the file's text. */
export async function readFile(content: string | Exclude<FileInput, string>, options: OpenOptions = {}) {
  const notes: string[] = [];
  const input = typeof content === 'string' ? Buffer.from(content) : content;
  const file = await openFile(input, { ...options, onNote: ({ text }) => notes.push(text) });
  const records: FileRecord[] = [];
  for await (const batch of file.records()) records.push(...batch);
  return {
    ...file,
    records,
    notes: notes.join('\n'),
    times: records.map(({ time }) => new Date(time).toISOString()),
    types: Object.fromEntries(file.columns.map(({ name, type }) => [name, type])),
  };
}

export function csvOf(rows: object[]): string {
  return [Object.keys(rows[0]), ...rows.map(Object.values)].map((cells) => `${cells.join()}\n`).join('');
}

/** A reading every ten minutes with a daily rhythm, and three times as high in the rows of `spikes`. */
export function readings(count: number, spikes: number[] = []) {
  const random = new Random(7);
  return Array.from({ length: count }, (_, i) => {
    const usual = 100 + 20 * Math.sin((2 * Math.PI * i) / 144) + 3 * random.normal();
    const value = Number((usual * (spikes.includes(i) ? 3 : 1)).toFixed(2));
    return { timestamp: new Date(START + i * 600_000).toISOString(), value };
  });
}
