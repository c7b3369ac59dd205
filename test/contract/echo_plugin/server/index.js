/** A plugin that shows what the host hands to routes, and what it makes of their replies. */
const { schema } = require('@osd/config-schema');

const anything = (data, { ok }) => ok(data);
const echo = (_context, { params, query, body }, response) =>
  response.ok({ body: { params, query, body: Buffer.isBuffer(body) ? { bytes: body.toString() } : body } });

const REPLIES = {
  message: (response) =>
    response.custom({ statusCode: 409, body: { message: 'Taken', attributes: { id: 1 }, more: 2 } }),
  shapeless: (response) => response.custom({ statusCode: 409, body: { error: 'Taken' } }),
  verbatim: (response) =>
    response.custom({
      statusCode: 409,
      body: Buffer.from('{"error":"Taken"}'),
      headers: { 'content-type': 'application/json' },
    }),
  unauthorized: (response) => response.custom({ statusCode: 401, body: 'Who?' }),
  plain: () => ({ status: 200 }),
  thrown: () => {
    throw new Error('A secret');
  },
};

function addRoutes(router) {
  const all = { params: anything, query: anything, body: anything };
  const path = (rest) => `/api/driftwood/${rest}`;
  router.get({ path: path('health'), validate: false, options: { authRequired: false } }, echo);
  router.post({ path: path('unvalidated/{id}'), validate: false }, echo);
  router.post({ path: path('parsed/{id}'), validate: all }, echo);
  router.post(
    { path: path('refused'), validate: { query: (_data, { badRequest }) => badRequest('No') } },
    echo,
  );
  router.get({ path: path('_ml/{id}'), validate: all }, echo);
  router.post(
    { path: path('_ml/{id}'), validate: all, options: { body: { parse: false, output: 'data' } } },
    echo,
  );
  router.get({ path: path('reply/{kind}'), validate: all }, (_context, { params }, response) =>
    REPLIES[params.kind](response),
  );
  router.get({ path: path('as/{user}'), validate: all }, async ({ core }, { params }, response) => {
    const { body } = await core.opensearch.client[params.user].transport.request({
      method: 'GET',
      path: '/',
    });
    return response.ok({ body });
  });
}

exports.config = {
  schema: schema.object({ enabled: schema.boolean({ defaultValue: true }) }, { unknowns: 'allow' }),
};
exports.plugin = () => ({ setup: (core) => addRoutes(core.http.createRouter()), start() {} });
