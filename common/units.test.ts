import fc from 'fast-check';
import { unitOf, unitOfField, unitOfMapping, type Measured } from './feature_unit';
import { axisFor, formatApart, formatValue, UNITS } from './units';

test.each([
  [185e6, 'ns', '185 ms'],
  [999.9, 'ms', '1 s'],
  [0.00042, 's', '420 µs'],
  [-90, 's', '-1.5 min'],
  [0, 'ms', '0 ms'],
  [1536, 'bytes', '1.5 KiB'],
  [1010, 'MiB', '1,010 MiB'],
  [2.5e6, 'bits/s', '2.5 Mbit/s'],
  [0.025, 'fraction', '2.5%'],
  [21.46, '°C', '21.5 °C'],
  [3, 'constructor', '3 constructor'],
  [13_259.4, undefined, '13,259'],
  [1_715_391_137, 'none', '1.715B'],
  [NaN, 'ms', '–'],
])('%d %s reads as %s', (value, unit, text) => {
  expect(formatValue(value, unit)).toBe(text);
});

test('values that differ by a millionth or more never read the same', () => {
  const size = fc.double({ min: 1e-9, max: 1e18, noNaN: true });
  const gap = fc.double({ min: 1e-6, max: 1, noNaN: true });
  const property = fc.property(size, gap, fc.constantFrom(...Object.keys(UNITS)), (value, apart, unit) => {
    expect(new Set(formatApart(value, value * (1 + apart), unit)).size).toBe(2);
  });
  fc.assert(property, { seed: 1 });
});

test('an axis keeps one step', () => {
  expect([0, 500, 1500].map(axisFor(1800, 'ms').label)).toEqual(['0', '0.5 s', '1.5 s']);
  expect([12_500].map(axisFor(20_000, 'requests').label)).toEqual(['12.5K']);
});

test.each(
  Object.entries({
    ns: ['event.duration', 'durationInNanos', 'duration_ns'],
    us: ['transaction.duration.us'],
    ms: ['took_ms', 'latencyMs', 'latency_ms.p99', 'Response (ms)', 'http.server.duration'],
    s: ['process_cpu_seconds_total', 'http.server.request.duration', 'request_time', 'Wait [s]'],
    bytes: ['http.response.body.bytes', 'bytes', 'body_bytes_sent', 'system.memory.usage'],
    MiB: ['heapMiB', 'rss_mb'],
    'bytes/s': ['read_bytes_per_sec'],
    fraction: ['system.cpu.total.norm.pct', 'system.cpu.utilization'],
    percent: ['%iowait', 'cpu_percent'],
    '': [
      'sales_us',
      'items',
      'hour',
      'latency_min',
      'min',
      'timestamp_ms',
      'requests_per_second',
      'rxkB/s',
      'plan_b',
      '',
    ],
  }),
)('the unit %j is that of %j', (unit, names) => {
  expect(names.map((name) => unitOfField(name) ?? '')).toEqual(names.map(() => unit));
});

test('mappings spell units in their own way', () => {
  const spelled = ['percent', 'byte', 'nanos', 'micros', 'm', 'By', 'Cel'].map(unitOfMapping);
  expect(spelled).toEqual(['fraction', 'bytes', 'ns', 'us', 'min', 'bytes', 'Cel']);
});

test.each<[Measured, string | undefined]>([
  [{ function: 'max', field: 'took_ms' }, 'ms'],
  [{ function: 'max', field: 'took_ms', unit: 'seconds' }, 's'],
  [{ function: 'varp', field: 'took_ms' }, undefined],
  [{ function: 'value_count', field: 'took_ms' }, undefined],
  [{ function: 'ratio', field: 'took_ms', denominator: 'calls' }, 'ms'],
  [{ function: 'ratio', field: 'used_bytes', denominator: 'all_bytes' }, 'fraction'],
  [{ function: 'share' }, 'fraction'],
])('%j has the unit %s', (feature, unit) => {
  expect(unitOf(feature)).toBe(unit);
});
