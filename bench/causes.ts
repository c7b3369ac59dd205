import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { messageOf } from '../common/errors';
import { scoreLabelled } from './causes/labelled';
import { scorePlanted } from './causes/planted';
import { measureSpeed } from './causes/speed';

const USAGE = `Usage: npm run bench:causes -- DIR [--halves], where DIR has CSV files and their labels.ndjson.
       npm run bench:causes -- --planted
       npm run bench:causes -- --speed`;

async function main([argument = '', option]: string[]): Promise<void> {
  if (argument === '--planted') return scorePlanted();
  if (argument === '--speed') return measureSpeed();
  const folder = resolve(process.env.INIT_CWD ?? '.', argument);
  if (!existsSync(join(folder, 'labels.ndjson')) || ![undefined, '--halves'].includes(option))
    throw new Error(USAGE);
  return scoreLabelled(folder, option === '--halves');
}

main(process.argv.slice(2)).catch((error) => {
  console.error(messageOf(error));
  process.exitCode = 1;
});
