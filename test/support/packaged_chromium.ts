import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { brotliDecompressSync } from 'node:zlib';
import { ROOT } from './scratch';

const PACKAGE = join(ROOT, 'node_modules', '@sparticuz', 'chromium');

/**
 * The package's own unpacking is not safe for two test workers at once, and leaves out the NSS libraries
 * except on AWS Lambda. Returns a script that starts the browser with those and with the package's fonts.
 */
export function unpackChromium(): string {
  const { version } = JSON.parse(readFileSync(join(PACKAGE, 'package.json'), 'utf8'));
  const folder = join(ROOT, '.cache', `chromium-${version}`);
  const script = join(folder, 'start');
  if (existsSync(folder)) return script;

  const staging = `${folder}.${process.pid}`;
  const inflate = (name: string): Buffer => brotliDecompressSync(readFileSync(join(PACKAGE, 'bin', name)));
  mkdirSync(staging, { recursive: true });
  writeFileSync(join(staging, 'chromium'), inflate('chromium.br'), { mode: 0o755 });
  for (const name of ['al2023', 'fonts', 'swiftshader']) {
    execFileSync('tar', ['-xf', '-', '-C', staging], { input: inflate(`${name}.tar.br`) });
  }
  const fonts =
    '<dir prefix="relative">fonts</dir><dir>/usr/share/fonts</dir><cachedir prefix="xdg">fontconfig</cachedir>';
  writeFileSync(join(staging, 'fonts.conf'), `<fontconfig>${fonts}</fontconfig>`);
  writeFileSync(
    join(staging, 'start'),
    '#!/bin/sh\nhere=$(dirname "$0")\nLD_LIBRARY_PATH="$here/lib" FONTCONFIG_PATH="$here" exec "$here/chromium" "$@"\n',
    { mode: 0o755 },
  );
  if (!existsSync(folder)) renameSync(staging, folder);
  rmSync(staging, { recursive: true, force: true });
  return script;
}
