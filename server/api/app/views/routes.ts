import type { z } from 'zod';
import { QUERIES, type Query, type ViewName } from '../../../../common/app/queries';
import type { Replies } from '../../../../common/app/replies';
import type { Context } from '../../context';
import { route, type Route } from '../../http/route';
import { coverage } from './coverage';
import { documents, extent } from './documents';
import { categories, entities } from './entities';
import { incidents } from './incidents';
import { influencers, lanes } from './lanes';
import { listing, sparklines } from './listing';
import { marks } from './marks';
import { series } from './series';

function view<Name extends ViewName>(
  name: Name,
  summary: string,
  answer: (query: Query<Name>, context: Context) => Promise<Replies[Name]>,
): Route {
  return route({
    methods: ['POST'],
    path: `/app/views/${name}`,
    summary,
    body: QUERIES[name] as z.ZodType as z.ZodType<Query<Name>>,
    handle: ({ body }, context) => answer(body, context),
  });
}

export const viewRoutes = [
  view('listing', 'List detectors with their state and recent anomalies', listing),
  view('sparklines', 'Sketch the recent values and scores of detectors', sparklines),
  view('series', 'Reduce a series to the points of a chart', series),
  view('incidents', 'List anomalies', incidents),
  view('coverage', 'Say how much of a period each detector has scored', coverage),
  view('lanes', 'Count anomalies by time and by detector, entity or influencer', lanes),
  view('marks', "List the times of a detector's anomalies, for a chart of Dashboards", marks),
  view('influencers', 'Rank the values behind anomalies', influencers),
  view('entities', "Search a detector's entities", entities),
  view('categories', "List a detector's kinds of log message", categories),
  view('extent', "Find the first and last time in a detector's source", extent),
  view('documents', 'Read the source documents behind an anomaly', documents),
];
