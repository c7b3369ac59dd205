export interface Release {
  version: string;
  /** The oldest Java feature release that runs it. */
  java: number;
  /** Maven artifact of `org.opensearch.plugin` -> plugin class under `org.opensearch`. */
  modules: Record<string, string>;
}

export const RELEASES = {
  '2': {
    version: '2.19.6',
    java: 17,
    modules: {
      'transport-netty4-client': 'transport.Netty4Plugin',
      'lang-painless': 'painless.PainlessPlugin',
      'lang-expression': 'script.expression.ExpressionPlugin',
      'analysis-common': 'analysis.common.CommonAnalysisPlugin',
      'ingest-common': 'ingest.common.IngestCommonPlugin',
      'reindex-client': 'index.reindex.ReindexPlugin',
      'mapper-extras-client': 'index.mapper.MapperExtrasPlugin',
    },
  },
  // ingest-common and lang-expression are not published for this release.
  '3': {
    version: '3.9.0',
    java: 21,
    modules: {
      'transport-netty4-client': 'transport.Netty4ModulePlugin',
      'lang-painless': 'painless.PainlessModulePlugin',
      'analysis-common': 'analysis.common.CommonAnalysisModulePlugin',
      'reindex-client': 'index.reindex.ReindexModulePlugin',
      'mapper-extras-client': 'index.mapper.MapperExtrasModulePlugin',
    },
  },
} satisfies Record<string, Release>;
