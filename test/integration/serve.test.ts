import { once } from 'node:events';
import { mkdirSync, symlinkSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { join } from 'node:path';
import { availablePort } from '../../standalone/ports';
import { builtCommand } from '../support/build';
import { launch, printedAddress, runCommand } from '../support/command';
import { send } from '../support/http';
import { withOwnNode } from '../support/needs';
import { opensearch } from '../support/opensearch';
import { scratchFolder } from '../support/scratch';
import { until } from '../support/until';

const ANY_PORTS = ['--port', '0', '--opensearch-port', '0'];

withOwnNode()(
  'serve starts its own OpenSearch, stops it on either signal, and keeps its data',
  async () => {
    const port = await availablePort(0);
    const node = `http://127.0.0.1:${port}`;
    const args = [
      builtCommand('server'),
      'serve',
      '--port',
      '0',
      '--opensearch-port',
      `${port}`,
      '--data-dir',
      scratchFolder(),
    ];
    const session = async (signal: NodeJS.Signals, work: () => Promise<unknown>) => {
      const running = launch(process.execPath, args);
      try {
        const address = await printedAddress(running);
        await until(async () => (await send('GET', `${address}/api/driftwood/health`)).status === 200);
        await work();
      } finally {
        running.child.kill(signal);
      }
      expect((await running.ended).code).toBe(0);
      await expect(send('GET', node)).rejects.toThrow(/ECONNREFUSED/);
    };

    await session('SIGINT', () =>
      opensearch(
        'POST',
        '/notes/_update/1',
        { scripted_upsert: true, upsert: {}, script: 'ctx._source.n = 6 * 7' },
        node,
      ),
    );
    await session('SIGTERM', async () => {
      expect((await opensearch('GET', '/notes/_doc/1', undefined, node))._source).toEqual({ n: 42 });
    });
  },
  240_000,
);

async function refusal(args: string[], env: Record<string, string> = {}): Promise<string> {
  const { code, stderr } = await runCommand(['serve', ...args], {
    cwd: scratchFolder(),
    env: { ...process.env, ...env },
  });
  expect(code).toBe(1);
  return stderr;
}

test.each(['--port', '--opensearch-port'])('a taken %s is named', async (flag) => {
  const occupant = createServer();
  await once(occupant.listen(0, '127.0.0.1'), 'listening');
  const { port } = occupant.address() as AddressInfo;
  const message = await refusal([...ANY_PORTS, flag, `${port}`]).finally(() => occupant.close());
  expect(message).toBe(
    `Port ${port} is taken: stop the program that uses it, or choose another with ${flag}.\n`,
  );
});

test('a missing Java is named, with both ways out', async () => {
  const message = await refusal(ANY_PORTS, { DRIFTWOOD_JAVA_HOME: scratchFolder() });
  expect(message).toMatch(/^The local OpenSearch needs Java \(a JDK, 17 or newer\).*--opensearch URL\.\n$/);
});

test('a missing Maven is named', async () => {
  const home = scratchFolder();
  mkdirSync(join(home, 'bin'));
  const { stdout } = await launch('sh', ['-c', 'command -v java || echo "$JAVA_HOME/bin/java"']).ended;
  symlinkSync(stdout.trim(), join(home, 'bin', 'java'));
  const message = await refusal(ANY_PORTS, { PATH: join(home, 'bin'), XDG_CACHE_HOME: home });
  expect(message).toMatch(/^Downloading the local OpenSearch needs Maven.*--opensearch URL\.\n$/);
});

test.each([
  [['--set', 'driftwood.wokers=2'], /^driftwood\.wokers is not supported.*workers.*\n$/],
  [['--set', 'driftwood.memory_budget=lots'], /^driftwood\.memory_budget must be a size.*\n$/],
  [['--port', 'eighty'], /--port.*Give a number/],
  [['--host', '0.0.0.0'], /--allow-unsecured\.\n$/],
])('%j is refused before anything starts', async (args, message) => {
  expect(await refusal(args)).toMatch(message);
});
