import { setImmediate } from 'node:timers/promises';
import { newKey } from '../../store/blobs';
import { StoredShelf } from './stored_shelf';

/** A shelf whose writes wait until `open` is called. */
function gated(leeway: number) {
  const stored = new Map<string, Uint8Array>();
  let open!: (failure?: Error) => void;
  const gate = new Promise<Error | undefined>((resolve) => (open = resolve));
  const shelf = new StoredShelf(
    {
      put: async (_, blobs, keys = blobs.map(newKey)) => {
        const failure = await gate;
        if (failure) throw failure;
        keys.forEach((key, k) => stored.set(key, blobs[k]));
        return keys;
      },
      get: async (keys) => keys.map((key) => stored.get(key)),
      delete: async (keys) => keys.forEach((key) => stored.delete(key)),
    },
    { detector_id: 'd', run: 'd', token: 1 },
  );
  shelf.leeway = leeway;
  return { shelf, stored, open };
}

const model = (fill: number, length = 10) => new Uint8Array(length).fill(fill);

test('gives back what is unwritten and what is stored, in the order asked', async () => {
  const { shelf, stored, open } = gated(100);
  stored.set('old.1', model(9));
  const [a, b] = await shelf.put([model(1), model(2)]);
  expect(await shelf.get([b, 'old.1', a])).toEqual([model(2), model(9), model(1)]);
  expect(stored.size).toBe(1);
  open();
  await shelf.written();
  expect([stored.get(a), stored.get(b)]).toEqual([model(1), model(2)]);
});

test('holds no more than its leeway', async () => {
  const { shelf, open } = gated(15);
  await shelf.put([model(1)]);
  let isPut = false;
  const putting = shelf.put([model(2)]).then(() => (isPut = true));
  for (let turn = 0; turn < 5; turn++) await setImmediate();
  expect(isPut).toBe(false);
  open();
  await putting;
});

test('never counts as written after a failure', async () => {
  const { shelf, open } = gated(100);
  await shelf.put([model(1)]);
  open(new Error('blocked'));
  await expect(shelf.written()).rejects.toThrow('blocked');
  await expect(shelf.written()).rejects.toThrow('blocked');
});

test('finishes only the request under way when it is abandoned', async () => {
  const { shelf, stored, open } = gated(Infinity);
  await shelf.put([1, 2, 3].map((fill) => model(fill, 3_000_000)));
  void shelf.written();
  for (let turn = 0; turn < 5; turn++) await setImmediate();
  const abandoned = shelf.abandon();
  open();
  await abandoned;
  expect(stored.size).toBe(1);
});

test('keeps for a snapshot what was dropped before it was filed', async () => {
  const { shelf, stored, open } = gated(0);
  open();
  const [kept, other] = await shelf.put([model(1), model(2)]);
  shelf.drop([kept, other]);
  shelf.pin([kept]);
  await shelf.tidy(new Set());
  expect([...stored.keys()]).toEqual([kept]);
});
