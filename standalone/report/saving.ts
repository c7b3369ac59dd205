import { constants } from 'node:fs';
import { access, stat, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { InputError, messageOf } from '../../common/errors';

const unwritable = (path: string, error: unknown): InputError =>
  new InputError('report', `${path} cannot be written (${messageOf(error).split(',')[0]}); check the path`);

/** Before the long work, and without touching the file. `inputs` are the paths that the run reads. */
export async function checkReportPath(path: string, inputs: string[]): Promise<void> {
  const [target, ...sources] = await Promise.all(
    [path, ...inputs].map((each) => stat(each).catch(() => undefined)),
  );
  if (target && sources.some((source) => source?.ino === target.ino && source.dev === target.dev)) {
    throw new InputError('report', `${path} is a file that is being read; choose another name`);
  }
  if (path === '' || target?.isDirectory())
    throw new InputError('report', 'needs the name of a file, such as report.html');
  await access(target ? path : dirname(path), constants.W_OK).catch((error: unknown) => {
    throw unwritable(path, error);
  });
}

export async function saveReport(path: string, page: string): Promise<void> {
  await writeFile(path, page).catch((error: unknown) => {
    throw unwritable(path, error);
  });
}
