import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { settingsSchema } from '../common/settings';

test('every setting is documented', () => {
  const page = readFileSync(join(__dirname, '..', 'docs', 'settings.md'), 'utf8');
  expect(Object.keys(settingsSchema.shape).filter((key) => !page.includes(`| \`${key}`))).toEqual([]);
});
