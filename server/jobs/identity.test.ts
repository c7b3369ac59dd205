import { JobIdentity } from './identity';

test.each([
  [['logs-a', 'metrics'], true],
  [['logs-a*, -logs-ab'], true],
  [['far:events-1'], true],
  [['logs-a,secret'], false],
  [['logs*'], false],
  [['metrics*'], false],
  [['_all'], false],
  [['logs-cluster:secret'], false],
  [['<logs-{now/d{yyyy}}>', 'x'], false],
  [[], false],
])('%j is read directly: %s', (indices, expected) => {
  const identity = new JobIdentity({} as never, ['logs-*', 'metrics', 'far:events-*']);
  expect(identity.readsDirectly(indices)).toBe(expected);
});
