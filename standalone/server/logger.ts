import type { Logger } from '../../server/host';

/** Writes to standard error, which leaves standard output to the address. */
export function createLogger(name: string): Logger {
  const at =
    (level: string) =>
    (message: string | Error): void => {
      const text = message instanceof Error ? (message.stack ?? message.message) : message;
      console.error(`${new Date().toISOString()} ${level} [${name}] ${text}`);
    };
  return {
    debug: process.env.DRIFTWOOD_DEBUG ? at('debug') : (): void => {},
    info: at('info'),
    warn: at('warn'),
    error: at('error'),
  };
}
