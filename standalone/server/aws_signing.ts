/** Signature Version 4, for a domain of Amazon OpenSearch Service that demands IAM. */
import { exec } from 'node:child_process';
import { promisify } from 'node:util';
import type { ClientOptions } from '@opensearch-project/opensearch';
import { AwsSigv4Signer } from '@opensearch-project/opensearch/aws';
import { z } from 'zod';
import { SECOND } from '../../common/duration';
import { remembered } from '../../server/jobs/remembered';
import { StartupError } from '../startup_error';
import type { Configuration } from './configuration';

export type AwsSettings = NonNullable<Configuration['opensearch']['aws']>;

interface Credentials {
  accessKeyId: string;
  secretAccessKey: string;
  sessionToken?: string;
  /** The client asks again shortly before. */
  expiration?: Date;
}

const COMMAND_TIMEOUT_MS = 30 * SECOND;
/** Near their end, credentials would else be fetched for each request. */
const LEAST_KEPT_MS = SECOND;

/** The output of a `credential_process`, as Amazon's tools define it. */
const printedSchema = z.object({
  AccessKeyId: z.string().min(1),
  SecretAccessKey: z.string().min(1),
  SessionToken: z.string().nullish(),
  Expiration: z.coerce.date().nullish(),
});

/** No error quotes the command or what it printed, since either may hold a secret and callers see the error. */
async function printedBy(command: string): Promise<Credentials> {
  const { stdout } = await promisify(exec)(command, { timeout: COMMAND_TIMEOUT_MS }).catch(
    ({ code, signal }) => {
      throw new Error(
        `opensearch.aws.credentialsCommand ended with ${code ?? signal}; run it by hand to see why`,
      );
    },
  );
  try {
    const printed = printedSchema.parse(JSON.parse(stdout));
    return {
      accessKeyId: printed.AccessKeyId,
      secretAccessKey: printed.SecretAccessKey,
      sessionToken: printed.SessionToken ?? undefined,
      expiration: printed.Expiration ?? undefined,
    };
  } catch {
    throw new Error('opensearch.aws.credentialsCommand must print JSON with AccessKeyId and SecretAccessKey');
  }
}

/** Driftwood itself asks no service for credentials. Profiles and roles are the command's work. */
function credentialSource({ credentialsCommand: command }: AwsSettings): () => Promise<Credentials> {
  if (command) {
    const recent = remembered<Credentials>(LEAST_KEPT_MS);
    return () => recent(command, () => printedBy(command));
  }
  const {
    AWS_ACCESS_KEY_ID: accessKeyId,
    AWS_SECRET_ACCESS_KEY: secretAccessKey,
    AWS_SESSION_TOKEN,
  } = process.env;
  if (!accessKeyId || !secretAccessKey) {
    throw new StartupError(
      'opensearch.aws needs credentials: set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or opensearch.aws.credentialsCommand.',
    );
  }
  return async () => ({ accessKeyId, secretAccessKey, sessionToken: AWS_SESSION_TOKEN || undefined });
}

/** The options that make a client sign its requests. */
export function signing(settings: AwsSettings): Pick<ClientOptions, 'Connection' | 'Transport'> {
  const { Connection, Transport } = AwsSigv4Signer({
    region: settings.region,
    service: 'es',
    getCredentials: credentialSource(settings),
  });
  return { Connection, Transport };
}
