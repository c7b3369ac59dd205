import { withPatterns } from './offers';

test.each([
  [
    ['logs-2025.01.01', 'logs-2025.01.02', 'orders'],
    ['logs-*', 'orders'],
  ],
  [
    ['logs-2025.01.01', 'logs-web-2025.01.01'],
    ['logs-2*', 'logs-web-*'],
  ],
  [
    ['spans-000001', 'spans-000002', 'filebeat-8.1.0-2025.01.01-000001'],
    ['spans-*', 'filebeat-8.1.0-*'],
  ],
  [
    ['sales_2024', 'web-1'],
    ['sales_2024', 'web-1'],
  ],
  [
    ['a-2025-01', 'a-2b'],
    ['a-2025-01', 'a-2b'],
  ],
])('%j is offered as %j', (names, offered) => {
  expect(withPatterns(names.map((name) => ({ name, kind: 'index' }))).map(({ name }) => name)).toEqual(
    offered,
  );
});
