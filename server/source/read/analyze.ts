import {
  analyzeRequest,
  MAX_CATEGORIZED_LENGTH,
  needsClusterAnalysis,
  tokensByMessage,
  type CategorizationAnalyzer,
} from '../../../common/categorization';
import type { MessageToken } from '../../../common/category';
import { ClusterError, type Cluster } from '../../../common/cluster';
import type { DetectorConfig } from '../../../common/detector';
import type { Row } from '../../../common/row';

/** `_analyze` gives at most 10,000 tokens, and words with their gaps are seldom shorter than four characters. */
const BATCH_CHARACTERS = 30_000;

/** Each message's tokens, by an analyzer of the cluster. */
export async function analyzeMessages(
  cluster: Cluster,
  analyzer: CategorizationAnalyzer,
  messages: string[],
): Promise<MessageToken[][]> {
  try {
    const body = analyzeRequest(analyzer, messages);
    const { tokens } = await cluster.request<{ tokens: MessageToken[] }>({
      method: 'POST',
      path: '/_analyze',
      body,
    });
    return tokensByMessage(messages, tokens);
  } catch (error) {
    if (!(error instanceof ClusterError && error.message.includes('max_token_count'))) throw error;
    if (messages.length === 1) {
      const length = Math.min(messages[0].length, MAX_CATEGORIZED_LENGTH);
      if (length < 2) throw error;
      return analyzeMessages(cluster, analyzer, [messages[0].slice(0, length / 2)]);
    }
    const half = messages.length >> 1;
    const first = await analyzeMessages(cluster, analyzer, messages.slice(0, half));
    return first.concat(await analyzeMessages(cluster, analyzer, messages.slice(half)));
  }
}

function* batchesOf(messages: Iterable<string>): Generator<string[]> {
  let [batch, characters] = [[] as string[], 0];
  for (const message of messages) {
    batch.push(message);
    characters += Math.min(message.length, MAX_CATEGORIZED_LENGTH) + 1;
    if (characters < BATCH_CHARACTERS) continue;
    yield batch;
    [batch, characters] = [[], 0];
  }
  if (batch.length > 0) yield batch;
}

/** Sets the rows' tokens, if the detector's analyzer is one that only the cluster can run. */
export async function addTokens(
  cluster: Cluster,
  { categorization }: DetectorConfig,
  rows: Row[],
): Promise<void> {
  const analyzer = categorization?.analyzer;
  if (!categorization || !needsClusterAnalysis(analyzer)) return;
  const messageOf = (row: Row): string => String(row.fields[categorization.field] ?? '');
  const known = new Map<string, string[]>();
  for (const batch of batchesOf(new Set(rows.map(messageOf).filter(Boolean)))) {
    const analyzed = await analyzeMessages(cluster, analyzer, batch);
    batch.forEach((message, index) =>
      known.set(
        message,
        analyzed[index].map(({ token }) => token),
      ),
    );
  }
  for (const row of rows) row.tokens = known.get(messageOf(row)) ?? [];
}
