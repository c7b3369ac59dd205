import { send } from './http';
import { openSearchUrl, provideOpenSearch } from './opensearch';
import { runFolder } from './scratch';

/** A test's node does little of any one thing, so Java's optimizing compiler costs more than it saves. */
const SHORT_LIVED_JVM = '-XX:TieredStopAtLevel=1 -XX:+UseSerialGC';

/** Notes the cluster's modules for `hasModule`, and refuses one on which every test would fail. */
async function inspectCluster(): Promise<void> {
  const { origin } = new URL(openSearchUrl());
  const { status, text } = await send(
    'GET',
    `${openSearchUrl()}/_nodes/plugins?filter_path=**.classname`,
  ).catch((error) => {
    throw new Error(`No cluster answers at ${origin}: ${error.message}`);
  });
  if (status !== 200) {
    throw new Error(
      `The cluster at ${origin} is secured, or is none. Give one that asks for no credentials; docs/security.md tells how to test on a secured one.`,
    );
  }
  process.env.DRIFTWOOD_TEST_MODULES = text;
}

export default async function globalSetup(): Promise<void> {
  runFolder();
  process.env.JAVA_TOOL_OPTIONS ??= SHORT_LIVED_JVM;
  Object.assign(globalThis, { stopOpenSearch: await provideOpenSearch() });
  await inspectCluster();
}
