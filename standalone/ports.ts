import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { StartupError } from './startup_error';

/** Checks that a port can be listened on, and returns it; port 0 picks a free one. */
export async function availablePort(port: number, host = '127.0.0.1', flag = '--port'): Promise<number> {
  const server = createServer().listen(port, host);
  try {
    await once(server, 'listening');
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'EADDRINUSE') {
      throw new StartupError(
        `Port ${port} is taken: stop the program that uses it, or choose another with ${flag}.`,
      );
    }
    if (code === 'EACCES') {
      throw new StartupError(`This user may not listen on port ${port}: choose one above 1023 with ${flag}.`);
    }
    throw new StartupError(`Cannot listen on ${host} (${code}): give --host an address of this machine.`);
  }
  const chosen = (server.address() as AddressInfo).port;
  await once(server.close(), 'close');
  return chosen;
}
