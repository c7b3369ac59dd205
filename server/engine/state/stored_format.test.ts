import { anomaliesOf, configOf, drain, range, rowAt } from '../../../test/support/engine';
import { DetectorEngine } from '../detector_engine';
import { MemoryShelf } from './memory_shelf';
import stored from './stored_format.fixture.json';

/** The fixture was saved after 300 intervals of five ordinary users, with the odd rows of `eve` still open. */
test('a checkpoint of format 1 opens, with its models and its open interval', async () => {
  const bytes = (text: string): Uint8Array => new Uint8Array(Buffer.from(text, 'base64'));
  const shelf = new MemoryShelf();
  const checkpoint = { head: bytes(stored.head), keys: await shelf.put(stored.models.map(bytes)) };
  const engine = DetectorEngine.restore(configOf(stored.analyses, stored.settings), checkpoint, { shelf });
  engine.add(range(5).map((user) => rowAt(300, { user, x: 10, page: 'home', place: '48,11' })));
  const results = await drain(engine);
  expect(results).toMatchObject([{ bucket: { event_count: 6 }, influencers: [{ value: 'eve' }] }]);
  expect(
    anomaliesOf(results)
      .map((a) => a.analysis_index)
      .sort(),
  ).toEqual([0, 1, 2, 3]);
  expect(engine.profiles().series.map(({ updates }) => updates)).toEqual(
    Array(stored.analyses.length).fill(301),
  );
});
