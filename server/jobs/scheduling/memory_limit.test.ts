import { MEGABYTE } from '../../../common/byte_size';
import { settingsSchema } from '../../../common/settings';
import { fittedToMemory, oldGenerationMb } from './memory_limit';

function fit(megabytes: number, section: object = {}) {
  const log = { info: jest.fn(), warn: jest.fn() };
  const settings = fittedToMemory(
    settingsSchema.parse(section),
    Object.keys(section),
    log,
    megabytes * MEGABYTE,
  );
  return { figures: [settings.workers, settings.memory_budget / MEGABYTE], log };
}

test.each([
  [256, 1, 16],
  [512, 1, 42],
  [1024, 2, 170],
  [2048, 2, 512],
  [4096, 2, 1194],
  [8192, 2, 2048],
])('%d MB give %d workers and a budget of %d MB, which the log tells', (limit, ...figures) => {
  const fitted = fit(limit);
  expect([fitted.figures, fitted.log.warn.mock.calls]).toEqual([figures, []]);
  expect(fitted.log.info).toHaveBeenCalledWith(expect.stringContaining('driftwood.memory_budget is'));
});

test('what is set stays, with a warning where it does not fit', () => {
  const { figures, log } = fit(512, { memory_budget: '1gb', workers: 1 });
  expect([figures, log.warn.mock.calls]).toEqual([
    [1, 1024],
    [[expect.stringContaining('memory_budget above 42mb')]],
  ]);
});

test("a worker's heap holds the whole budget, and is never smaller than Node's own", () => {
  expect(oldGenerationMb(8192 * MEGABYTE, 4096 * MEGABYTE)).toBe(10_240);
  expect(oldGenerationMb(64 * MEGABYTE, 259 * MEGABYTE)).toBe(259);
  expect(oldGenerationMb(2048 * MEGABYTE, 4096 * MEGABYTE)).toBe(4096);
});
