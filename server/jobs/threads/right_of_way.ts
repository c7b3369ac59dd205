import { setImmediate, setTimeout as sleep } from 'node:timers/promises';

/** Background work waits no longer than this at a time, so that it is not starved in its turn. */
const LONGEST_WAIT_MS = 250;
const LOOK_EVERY_MS = 10;

let roundsUnderWay = 0;

/** Runs a round of real time, which background work in this thread gives way to. */
export async function withRightOfWay<T>(round: () => Promise<T>): Promise<T> {
  roundsUnderWay++;
  try {
    return await round();
  } finally {
    roundsUnderWay--;
  }
}

/** Lets the thread's other work have a turn. */
export async function giveWay(background = false): Promise<void> {
  await setImmediate();
  for (
    let waited = 0;
    background && roundsUnderWay > 0 && waited < LONGEST_WAIT_MS;
    waited += LOOK_EVERY_MS
  ) {
    await sleep(LOOK_EVERY_MS);
  }
}
