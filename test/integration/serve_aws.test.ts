/** The standalone host before a domain of Amazon's service. All keys are made up, and nothing leaves this machine. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { clusterOf } from '../../server/source/client';
import { signing } from '../../standalone/server/aws_signing';
import { createClusterClient } from '../../standalone/server/cluster_client';
import { readConfiguration } from '../../standalone/server/configuration';
import { signatureOf, startAwsDomain, type AwsDomain } from '../support/aws_domain';
import { startDriftwood } from '../support/driftwood';
import { at, job, JobsApi, timeline } from '../support/jobs_api';
import { openSearchUrl } from '../support/opensearch';
import { scratchFolder } from '../support/scratch';
import { until } from '../support/until';

const region = 'eu-west-1';
const ROOT = { method: 'GET', path: '/' } as const;
const printed = join(scratchFolder(), 'credentials.json');
let domain: AwsDomain;

beforeAll(async () => {
  domain = await startAwsDomain(region);
  domain.keys = { FIRST: { secret: 'one', token: 'a/b+c=' }, SECOND: { secret: 'two' } };
});
afterAll(() => domain.close());

const settingsWith = (...set: string[]) =>
  readConfiguration({ opensearch: domain.url, set: [`opensearch.aws.region=${region}`, ...set] }).opensearch;

function clientPrinting(credentials: object) {
  writeFileSync(printed, JSON.stringify(credentials));
  return createClusterClient(settingsWith(`opensearch.aws.credentialsCommand=cat "${printed}"`));
}

test("the domain's check gives the signature of Amazon's own example", () => {
  const headers = { host: 'example.amazonaws.com', 'x-amz-date': '20150830T123600Z' };
  const [scope, secret] = [
    '20150830/us-east-1/service/aws4_request',
    'wJalrXUtnFEMI/K7MDENG+bPxRfiCYEXAMPLEKEY',
  ];
  expect(signatureOf({ ...ROOT, headers, body: '' }, Object.keys(headers), scope, secret)).toBe(
    '5fa00fa31553b73ebf1942676e86291e8372ff2a2260956d9b8aae1d763fbf31',
  );
});

test('a job is saved, run and read with every request signed', async () => {
  const options = {
    opensearch: domain.url,
    cleanUpAt: openSearchUrl(),
    hostSettings: { 'opensearch.aws': { region, signCallers: true } },
    env: { AWS_ACCESS_KEY_ID: 'FIRST', AWS_SECRET_ACCESS_KEY: 'one', AWS_SESSION_TOKEN: 'a/b+c=' },
  };
  const driftwood = await startDriftwood(options);
  try {
    const ml = new JobsApi(driftwood);
    const feed = await ml.feedOf(
      'é',
      { host: 'keyword' },
      timeline(0, 5, () => [{ host: 'größe' }]),
    );
    feed.datafeed_config.indices.push(`${driftwood.prefix}-é*`);
    await ml.lookBack('signed', job({ function: 'count', by_field_name: 'host' }, {}, feed), at(5));
    expect((await ml.stats('signed')).data_counts.processed_record_count).toBe(5);
    expect([domain.refused, new Set(domain.accepted)]).toEqual([[], new Set(['FIRST'])]);
  } finally {
    await driftwood.cleanUp();
  }
  await expect(startDriftwood({ ...options, args: ['--host', '0.0.0.0'] })).rejects.toThrow(
    '--allow-unsecured',
  );
});

test("callers are not lent the server's identity, and are told Amazon's reason", async () => {
  const client = clientPrinting({ AccessKeyId: 'SECOND', SecretAccessKey: 'two' });
  await clusterOf(client.asInternalUser).request(ROOT);
  await expect(clusterOf(client.asScoped({ headers: {} }).asCurrentUser).request(ROOT)).rejects.toMatchObject(
    {
      status: 403,
      message: 'User: anonymous is not authorized to perform: es:ESHttpGet',
    },
  );
  await client.close();
});

test('credentials that are about to expire are fetched again', async () => {
  const Expiration = new Date(Date.now() + 1000).toISOString();
  const client = clientPrinting({
    AccessKeyId: 'FIRST',
    SecretAccessKey: 'one',
    SessionToken: 'a/b+c=',
    Expiration,
  });
  const signer = () =>
    clusterOf(client.asInternalUser)
      .request(ROOT)
      .then(() => domain.accepted.at(-1));
  expect(await signer()).toBe('FIRST');
  writeFileSync(printed, JSON.stringify({ AccessKeyId: 'SECOND', SecretAccessKey: 'two' }));
  await until(async () => (await signer()) === 'SECOND');
  await client.close();
});

test.each([
  [{ AccessKeyId: 'SECOND', SecretAccessKey: 'wrong' }, /^The signature of GET \/ does not match/],
  [{ SecretAccessKey: 'hush' }, /credentialsCommand must print JSON with AccessKeyId and SecretAccessKey$/],
])('a command that prints %j fails with the reason', async (credentials, reason) => {
  const client = clientPrinting(credentials);
  await expect(clusterOf(client.asInternalUser).request(ROOT)).rejects.toThrow(reason);
  await client.close();
});

test('settings that cannot work are refused by name', () => {
  expect(() => settingsWith('opensearch.username=a')).toThrow(/^opensearch.aws: .*opensearch.username/);
  expect(() => settingsWith('opensearch.aws.service=aoss')).toThrow(/^opensearch.aws.service/);
  delete process.env.AWS_ACCESS_KEY_ID;
  expect(() => signing(settingsWith().aws!)).toThrow(/AWS_ACCESS_KEY_ID.*credentialsCommand/);
});
