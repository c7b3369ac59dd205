import { provideOpenSearch } from './opensearch';
import { runFolder } from './scratch';

/** A test's node does little of any one thing, so Java's optimizing compiler costs more than it saves. */
const SHORT_LIVED_JVM = '-XX:TieredStopAtLevel=1 -XX:+UseSerialGC';

export default async function globalSetup(): Promise<void> {
  runFolder();
  process.env.JAVA_TOOL_OPTIONS ??= SHORT_LIVED_JVM;
  Object.assign(globalThis, { stopOpenSearch: await provideOpenSearch() });
}
