/** Tests that cannot run on every cluster. One that is skipped says in its name what it lacks. */
import { hasModule } from './opensearch';

export function needing(need: string, isMet: boolean, run: jest.It = test): jest.It {
  if (isMet) return run;
  const named = (skip: (name: string, body: never) => void) => (name: string, body: never) =>
    skip(`${name} (needs ${need})`, body);
  return Object.assign(named(test.skip), { each: (rows: never[]) => named(test.skip.each(rows)) }) as never;
}

export const withModule = (name: Parameters<typeof hasModule>[0]): jest.It =>
  needing(`the module ${name}`, hasModule(name));

/** For a test that starts a node, and so would say nothing of the cluster that `--opensearch` names. */
export const withOwnNode = (run: jest.It = test): jest.It =>
  needing('a node of its own', !process.env.DRIFTWOOD_TEST_GIVEN_CLUSTER, run);
