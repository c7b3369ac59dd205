import { provideOpenSearch } from './opensearch';
import { runFolder } from './scratch';

export default async function globalSetup(): Promise<void> {
  runFolder();
  Object.assign(globalThis, { stopOpenSearch: await provideOpenSearch() });
}
