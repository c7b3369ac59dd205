import { setTimeout as sleep } from 'node:timers/promises';

/**
 * Polls until `probe` returns without throwing something other than false, null or undefined, and returns
 * that. At the deadline it throws the probe's last error, so a probe that uses `expect` explains itself.
 */
export async function until<T>(
  probe: () => T | Promise<T>,
  { timeoutMs = 60_000, everyMs = 150 } = {},
): Promise<Exclude<T, false | null | undefined>> {
  const deadline = Date.now() + timeoutMs;
  const timedOut = new Error(`Not true within ${timeoutMs} ms: ${probe}`);
  for (;;) {
    let failure: unknown = timedOut;
    try {
      const value = await probe();
      if (value !== false && value != null) return value as Exclude<T, false | null | undefined>;
    } catch (error) {
      failure = error;
    }
    if (Date.now() > deadline) throw failure;
    await sleep(everyMs);
  }
}

/** Polls until the assertions hold. */
export async function eventually(
  assertions: () => unknown,
  options?: Parameters<typeof until>[1],
): Promise<void> {
  await until(async () => {
    await assertions();
    return true;
  }, options);
}
