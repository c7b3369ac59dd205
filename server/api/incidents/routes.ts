import {
  expectationSchema,
  incidentDetailSchema,
  incidentDocumentsSchema,
  incidentQuerySchema,
  noteSchema,
} from '../../../common/incident';
import { forgettingSchema } from '../../../common/snapshot';
import { route } from '../http/route';
import { documentsOf } from './documents';
import { expectationOf, markExpected, undoExpected } from './expectation';
import { forgetPeriod, forgettingOf, undoForgetting } from './forgetting';
import { listIncidents } from './list';
import { acknowledge, addNote, deleteNote, unacknowledge } from './marks';
import { detailReply } from './replies';
import { findIncident } from './seen';

const INCIDENT = '/incidents/{incident_id}';

export const incidentRoutes = [
  route({
    methods: ['GET'],
    path: '/incidents',
    summary: 'List the incidents that overlap a period, with their anomalies and causes',
    query: incidentQuerySchema,
    handle: ({ query }, context) => listIncidents(query, context),
  }),
  route({
    methods: ['GET'],
    path: INCIDENT,
    summary: 'An incident with its notes, and a page of its anomalies',
    query: incidentDetailSchema,
    handle: async ({ params, query }, context) =>
      detailReply(await findIncident(params.incident_id, context), context, query),
  }),
  route({
    methods: ['GET'],
    path: `${INCIDENT}/documents`,
    summary: "An incident's documents, narrowed to a cause, the worst first",
    query: incidentDocumentsSchema,
    handle: async ({ params, query }, context) =>
      documentsOf(await findIncident(params.incident_id, context), query, context),
  }),
  route({
    methods: ['PUT'],
    path: `${INCIDENT}/acknowledgement`,
    summary: 'Acknowledge an incident',
    handle: async ({ params }, context) =>
      detailReply(await acknowledge(await findIncident(params.incident_id, context), context), context),
  }),
  route({
    methods: ['DELETE'],
    path: `${INCIDENT}/acknowledgement`,
    summary: 'Take an acknowledgement back',
    handle: async ({ params }, context) =>
      detailReply(await unacknowledge(await findIncident(params.incident_id, context), context), context),
  }),
  route({
    methods: ['POST'],
    path: `${INCIDENT}/notes`,
    summary: 'Add a note',
    body: noteSchema,
    handle: async ({ params, body }, context) =>
      detailReply(
        await addNote(await findIncident(params.incident_id, context), body.text, context),
        context,
      ),
  }),
  route({
    methods: ['DELETE'],
    path: `${INCIDENT}/notes/{note_id}`,
    summary: 'Delete a note',
    handle: async ({ params }, context) =>
      detailReply(
        await deleteNote(await findIncident(params.incident_id, context), params.note_id, context),
        context,
      ),
  }),
  route({
    methods: ['GET'],
    path: `${INCIDENT}/expected`,
    summary: 'Whether an incident was expected, and the rules that would quiet its like, or do',
    handle: async ({ params }, context) =>
      expectationOf(await findIncident(params.incident_id, context), context),
  }),
  route({
    methods: ['PUT'],
    path: `${INCIDENT}/expected`,
    summary: 'Mark an incident as expected, and add those rules if asked',
    body: expectationSchema,
    handle: async ({ params, body }, context) =>
      expectationOf(
        await markExpected(await findIncident(params.incident_id, context), body.apply_rules, context),
        context,
      ),
  }),
  route({
    methods: ['DELETE'],
    path: `${INCIDENT}/expected`,
    summary: 'Undo that, and take the rules away again',
    handle: async ({ params }, context) =>
      expectationOf(await undoExpected(await findIncident(params.incident_id, context), context), context),
  }),
  route({
    methods: ['GET'],
    path: `${INCIDENT}/forgotten`,
    summary: "Whether the models have forgotten an incident's period, and how each would",
    query: forgettingSchema,
    handle: async ({ params, query }, context) =>
      forgettingOf(await findIncident(params.incident_id, context), query, context),
  }),
  route({
    methods: ['PUT'],
    path: `${INCIDENT}/forgotten`,
    summary: 'Take the models back to before the period, and let them learn on without it',
    body: forgettingSchema,
    handle: async ({ params, body }, context) =>
      forgetPeriod(await findIncident(params.incident_id, context), body, context),
  }),
  route({
    methods: ['DELETE'],
    path: `${INCIDENT}/forgotten`,
    summary: 'Let them learn the period again',
    handle: async ({ params }, context) =>
      undoForgetting(await findIncident(params.incident_id, context), context),
  }),
];
