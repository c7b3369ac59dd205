import { incidentsAmong } from './alerts';

test('a result is news from the chosen severity up, unless its interval was due before the alerts', () => {
  const detector = { id: 'd', interval_ms: 10, delay_ms: 30, latency_ms: 0 };
  const results = [
    [49.9, 1000],
    [50, 1000],
    [99, 960],
    [98, 950],
  ].map(([score, end]) => ({ series_id: 's', data_end_time: end, record: { score, incident_start: 0 } }));
  const found = incidentsAmong(
    results as never,
    { since: 1000, min_severity: 'major' } as never,
    detector as never,
  );
  expect(found.map(({ score }) => score)).toEqual([50, 99]);
});
