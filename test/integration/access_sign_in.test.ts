/** The ways of signing in: which of them can own a detector, and whose rejected credentials give what. */
import type { Cluster } from '../../common/cluster';
import { JobIdentity } from '../../server/jobs/identity';
import { Driftwood } from '../support/driftwood';
import { storeAt } from '../support/jobs';
import { at, timeline } from '../support/jobs_api';
import { createIndex, indexDocuments, openSearchClient } from '../support/opensearch';
import { JOB_USER, reading, Secured, User, withProxy } from '../support/secured';
import { eventually, until } from '../support/until';

const secured = new Secured();
const index = `${secured.data}-logs`;
const [reader, narrow] = ['reader', 'narrow'].map((name) => `${secured.prefix}-${name}`);
const UNUSED = ['attr.jwt.*', 'user.roles'];
let count = 0;

const path = (id: string) => `/app/detectors/${id}`;
const config = () => ({
  name: `d${++count}`,
  source: { indices: [index], time_field: 't' },
  interval_ms: 1000,
  analyses: [{ features: [{ id: 'n', name: 'n', function: 'count' }] }],
});

beforeAll(async () => {
  await secured.start({ settings: { unused_attributes: UNUSED } });
  await createIndex(index, { t: 'date' }, secured.url);
  await indexDocuments(
    index,
    timeline(0, 5, () => [{}]),
    secured.url,
  );
  await secured.put(`roles/${reader}`, { index_permissions: [reading(index)] });
  await secured.put(`roles/${narrow}`, { index_permissions: [reading(index, { match_none: {} })] });
});
afterEach(() =>
  Object.assign(secured.proxy ?? {}, { tokenDomain: undefined, anonymous: false, before: undefined }),
);
afterAll(() => secured.cleanUp());

/** As a job would read for the owner, on an instance that remembers nothing yet. */
async function asJob<T>(work: (identity: JobIdentity) => Promise<T>, options = {}): Promise<T> {
  const client = openSearchClient(secured.jobUrl);
  return work(new JobIdentity(client, [], options)).finally(() => client.close());
}

describe('a user with a token', () => {
  withProxy(
    'owns a detector once the advice is followed, and it pauses when the token grants more',
    async () => {
      secured.proxy.tokenDomain = 'last';
      const name = 'test-driftwood-user-jo';
      const jo = secured.tokenUser(name, ['staff']);
      await secured.put(`rolesmapping/${reader}`, { backend_roles: ['staff'] });
      expect(await jo.refusal('POST', '/app/detectors', config())).toBe(
        `403 Jobs would read with other roles than yours: [] in place of [${reader}]. ` +
          `An administrator must map the roles [${reader}] to the user name ${name}.`,
      );
      await secured.put(`rolesmapping/${reader}`, { backend_roles: ['staff'], users: [name] });
      const { id, owner } = await jo.api('POST', '/app/detectors', config());
      await jo.api('POST', `${path(id)}/history`, { from: at(0), until: at(0) + 5000 });
      await eventually(async () =>
        expect((await jo.api('GET', path(id))).history[0]).toMatchObject({
          state: 'FINISHED',
          counts: { processed_record_count: 1 },
        }),
      );

      await jo.api('POST', `${path(id)}/start`);
      await secured.put(`rolesmapping/${narrow}`, { backend_roles: ['interns'] });
      const intern = secured.tokenUser(name, ['staff', 'interns']);
      const { diagnosis } = await until(async () => {
        const { profile } = await intern.api('GET', path(id));
        return profile.run.error?.kind === 'impersonation' && profile;
      });
      const options = { unusedAttributes: UNUSED, signIns: storeAt(secured.prefix).collection('sign_in') };
      const read = () => asJob((identity) => identity.readerOf(owner, [index]), options);
      await expect(read()).rejects.toThrow(narrow);
      expect(diagnosis.problem).toContain(`map the roles [${narrow}] to the user name ${name}`);
      await secured.put(`rolesmapping/${narrow}`, { backend_roles: ['interns'], users: [name] });
      await read();
      await intern.api('DELETE', path(id));
    },
  );

  withProxy('is told which attributes the administrator must declare unused', async () => {
    secured.proxy.tokenDomain = 'last';
    const account = {
      name: 'test-driftwood-user-kim',
      roles: [],
      backend_roles: ['staff'],
      attributes: ['attr.jwt.sub'],
    };
    await expect(asJob((identity) => identity.requireFaithful(account, config() as never))).rejects.toThrow(
      /other attributes .* other backend roles .* add \[attr.jwt.sub, user.roles] to driftwood.unused_attributes/,
    );
  });
});

describe('a token domain before the internal one', () => {
  const ORDER = /internal and LDAP domains, with challenge: false, before/;
  const search = (cluster: Cluster) => cluster.request({ method: 'POST', path: `/${index}/_search` });

  withProxy('is named on saving, to viewers and by jobs, which read nothing', async () => {
    const [lee, viewer] = await Promise.all(
      ['lee', 'viewer'].map((name) => secured.user(name, [reading(index)])),
    );
    const { id, owner } = await lee.api('POST', '/app/detectors', config());
    await lee.api('PUT', `${path(id)}/sharing`, { shared_with: [{ kind: 'user', name: viewer.name }] });
    secured.proxy.tokenDomain = 'first';
    expect(await lee.refusal('POST', '/app/detectors', config())).toMatch(ORDER);
    const refusal = await viewer.refusal('GET', path(id));
    expect(refusal).toMatch(/^403 The detector itself cannot read/);
    expect(refusal).toMatch(ORDER);
    await expect(asJob((identity) => identity.readerOf(owner, [index]))).rejects.toThrow(ORDER);
  });

  withProxy('is suspected where the job user may not impersonate itself', async () => {
    const max = await secured.user('max', [reading(index)]);
    const { owner } = await max.api('POST', '/app/detectors', config());
    const listed = secured.proxy.impersonation[JOB_USER];
    Object.assign(secured.proxy, { tokenDomain: 'first', impersonation: { [JOB_USER]: [max.name] } });
    const read = asJob((identity) => identity.readerOf(owner, [index]).then(search));
    await expect(read.finally(() => (secured.proxy.impersonation[JOB_USER] = listed))).rejects.toThrow(ORDER);
  });
});

describe('rejected credentials', () => {
  test("of the job user give 503 and name the setting; only the caller's own give 401", async () => {
    const job_user = { username: JOB_USER, password: 'wrong' };
    const driftwood = new Driftwood({
      opensearch: new URL(secured.url).origin,
      settings: { job_user },
      ready: false,
    });
    await driftwood.start();
    try {
      const ask = (user: User, route: string) =>
        driftwood.request('GET', `/api/driftwood${route}`, undefined, user.headers);
      for (const route of ['/app/rules', '/_ml/anomaly_detectors', '/_plugins/_anomaly_detection/stats']) {
        const { status, headers, text } = await ask(secured.admin, route);
        expect([status, headers['www-authenticate'], text]).toEqual([
          503,
          undefined,
          expect.stringContaining('driftwood.job_user'),
        ]);
      }
      expect((await ask(new User(secured.admin.name, 'wrong', secured), '/app/rules')).status).toBe(401);
      await eventually(() => expect(driftwood.log).toMatch(/Cannot schedule.*driftwood\.job_user/));
    } finally {
      await driftwood.kill();
    }
  });

  withProxy(
    'the anonymous user gets 403 from the plugin, and a challenge from the standalone host',
    async () => {
      secured.proxy.anonymous = true;
      const { status, headers } = await secured.driftwood.request('GET', '/api/driftwood/app/rules');
      expect([status, headers['www-authenticate']]).toEqual([401, expect.stringMatching(/^Basic/)]);
      // Dashboards admits the anonymous user. Here the host has just admitted the credentials that now go missing.
      await secured.admin.api('GET', '/_ml/info');
      const credentials = { ...secured.admin.headers, cookie: 'anonymous' };
      secured.proxy.before = ({ headers }) =>
        void (headers.authorization === credentials.authorization && delete headers.authorization);
      const reply = await secured.driftwood.request(
        'GET',
        '/api/driftwood/app/rules',
        undefined,
        credentials,
      );
      expect([reply.status, reply.body.error.reason]).toEqual([403, expect.stringMatching(/^Sign in/)]);
    },
  );
});
