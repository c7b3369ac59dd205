import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { messageOf } from '../common/errors';
import { scoreLabelled } from './causes/labelled';

const USAGE = `Usage: npm run bench:causes -- DIR [--halves], where DIR has CSV files and their labels.ndjson.`;

async function main([argument = '', option]: string[]): Promise<void> {
  const folder = resolve(process.env.INIT_CWD ?? '.', argument);
  if (!existsSync(join(folder, 'labels.ndjson')) || ![undefined, '--halves'].includes(option))
    throw new Error(USAGE);
  return scoreLabelled(folder, option === '--halves');
}

main(process.argv.slice(2)).catch((error) => {
  console.error(messageOf(error));
  process.exitCode = 1;
});
