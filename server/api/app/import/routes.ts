import { indexNameProblem, type ImportTarget } from '../../../../common/app/import';
import { hasStatus } from '../../../../common/cluster';
import { InputError } from '../../../../common/errors';
import { fileOptionsSchema } from '../../../../common/file_options';
import type { Context } from '../../context';
import { Reply, route } from '../../http/route';
import { answerOf } from '../answer';
import { importFile, inspectFile } from './loading';

function checkedName(index: string, { settings: { index_prefix: prefix } }: Context): string {
  const problem = index.startsWith(`${prefix}-`)
    ? `must not start with ${prefix}-, as Driftwood's own indices do`
    : indexNameProblem(index);
  if (problem) throw new InputError('index', problem);
  return index;
}

async function targetOf(index: string, context: Context): Promise<ImportTarget> {
  try {
    const path = `/${checkedName(index, context)}/_count`;
    return {
      exists: true,
      documents: (await context.caller.request<{ count: number }>({ method: 'GET', path })).count,
    };
  } catch (error) {
    if (hasStatus(error, 404)) return { exists: false, documents: 0 };
    // It is closed, or so new that its shard has not started.
    if (hasStatus(error, 400) || hasStatus(error, 503)) return { exists: true, documents: 0 };
    throw error;
  }
}

export const importRoutes = [
  route({
    methods: ['POST'],
    path: '/app/import',
    summary: 'Read a CSV, NDJSON or log file, and store nothing',
    data: true,
    query: fileOptionsSchema,
    handle: ({ bytes, query }) => answerOf(() => inspectFile(bytes, query)),
  }),
  route({
    methods: ['GET'],
    path: '/app/import/{index}',
    summary: 'Whether an index exists, and how far it is filled',
    handle: ({ params }, context) => answerOf(() => targetOf(params.index, context)),
  }),
  route({
    methods: ['POST'],
    path: '/app/import/{index}',
    summary: 'Write a file into a new index',
    data: true,
    query: fileOptionsSchema,
    handle: async ({ params, bytes, query }, context) =>
      new Reply(201, await importFile(context.caller, checkedName(params.index, context), bytes, query)),
  }),
];
