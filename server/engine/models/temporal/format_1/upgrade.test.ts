import { intervalsOf, LEARNED } from '../../../../../test/fixtures/learned';
import { unpacked } from '../../../../../test/fixtures/stored';
import { alarmsOf, LEARN, settingsOf } from '../../../../../test/support/series';
import { CheckpointError } from '../../../state/bytes';
import { SeriesModel } from '../series_model';

const saved = JSON.parse(unpacked('models/series_1'));
const bytesOf = (name: string) => new Uint8Array(Buffer.from(saved[name], 'base64'));

describe.each(Object.entries(LEARNED))('a model of format 1 that has learned %s', (name, series) => {
  const { intervalMs, kind, length, fault } = series;
  const settings = settingsOf(fault[1].length, { intervalMs, kind });
  const goOn = (model: SeriesModel) =>
    intervalsOf(series)
      .slice(length)
      .map(({ time, values }) => {
        const verdict = model.assess(time, values);
        model.commit(time, values, verdict, LEARN);
        return { ...verdict, values };
      });

  test('flags its fault and nothing else, within bounds that hold', () => {
    const model = SeriesModel.restore(settings, bytesOf(name));
    expect(model.updates).toBe(length);
    const verdicts = goOn(model);
    expect(alarmsOf(verdicts)).toEqual([fault[0]]);
    const scored = verdicts.filter((verdict) => verdict.scored);
    const outside = scored.filter(({ values, lower, upper }) => values[0] < lower[0] || values[0] > upper[0]);
    expect(outside.length / scored.length).toBeLessThan(0.05);
  });

  test('goes on alike after it is saved in the new format', () => {
    const model = SeriesModel.restore(settings, bytesOf(name));
    const again = SeriesModel.restore(settings, model.save());
    expect(goOn(again)).toEqual(goOn(model));
  });
});

test('the first verdict has the level, season and spread that were learned', () => {
  const series = LEARNED['a daily season'];
  const model = SeriesModel.restore(settingsOf(1, series), bytesOf('a daily season'));
  const { time, values } = intervalsOf(series)[series.length];
  const { expected, lower, upper, season, alarm } = model.assess(time, values);
  // At 02:00 the series is at 480, with noise of 14.
  expect({ season, alarm }).toEqual({ season: 'daily', alarm: 'opened' });
  expect(Math.abs(expected[0] - 480)).toBeLessThan(20);
  expect(upper[0] - lower[0]).toBeGreaterThan(60);
  expect(upper[0] - lower[0]).toBeLessThan(220);
});

test('one of other settings is refused', () => {
  const { intervalMs } = LEARNED['a daily season'];
  for (const settings of [settingsOf(2, { intervalMs }), settingsOf(1, { intervalMs: 2 * intervalMs })]) {
    expect(() => SeriesModel.restore(settings, bytesOf('a daily season'))).toThrow(CheckpointError);
  }
});
