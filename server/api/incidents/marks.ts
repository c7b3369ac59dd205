/** Acknowledgements and notes, which anybody who sees an incident may give. */
import { randomBytes } from 'node:crypto';
import { ForbiddenError, InputError, NotFoundError } from '../../../common/errors';
import { INCIDENT_LIMITS, type Mark } from '../../../common/incident';
import { covering, type Marks, type Placed } from '../../store/incidents';
import type { Context } from '../context';
import { mayDelete, mayRead } from './replies';
import { notFound, type Seen } from './seen';

export function newMark(detectors: Iterable<string>, { user }: Context): Placed<Mark> {
  return { id: randomBytes(8).toString('hex'), by: user, time: Date.now(), detectors: [...detectors] };
}

/** The marks as they stand once they no longer hold for some detectors. */
export function lifted<M extends Placed<Mark>>(marks: M[], ids: string[]): M[] {
  return marks
    .map((mark) => ({ ...mark, detectors: mark.detectors.filter((id) => !ids.includes(id)) }))
    .filter(({ detectors }) => detectors.length > 0);
}

export async function marked(
  seen: Seen,
  context: Context,
  change: (marks: Marks) => Partial<Marks>,
): Promise<Seen> {
  const stored = await context.store.incidents.mark(seen.id, change);
  if (!stored) throw notFound(seen.id, context);
  return { ...seen, acknowledged: stored.acknowledged, notes: stored.notes, expected: stored.expected };
}

export function acknowledge(seen: Seen, context: Context): Promise<Seen> {
  return marked(seen, context, ({ acknowledged }) => {
    const open = [...seen.detectors.keys()].filter((id) => covering(acknowledged, [id]).length === 0);
    return open.length > 0 ? { acknowledged: [...acknowledged, newMark(open, context)] } : {};
  });
}

export function unacknowledge(seen: Seen, context: Context): Promise<Seen> {
  return marked(seen, context, ({ acknowledged }) => ({
    acknowledged: lifted(acknowledged, [...seen.detectors.keys()]),
  }));
}

export function addNote(seen: Seen, text: string, context: Context): Promise<Seen> {
  const note = { ...newMark(seen.detectors.keys(), context), text };
  return marked(seen, context, ({ notes }) => {
    if (notes.length < INCIDENT_LIMITS.notes) return { notes: [...notes, note] };
    throw new InputError('text', `the incident has ${INCIDENT_LIMITS.notes} notes already; delete one first`);
  });
}

export function deleteNote(seen: Seen, id: string, context: Context): Promise<Seen> {
  const note = seen.notes.find((each) => each.id === id && mayRead(each, seen, context));
  if (!note) throw new NotFoundError(`The incident has no note with the id ${id}`);
  if (!mayDelete(note, context))
    throw new ForbiddenError(`Only ${note.by ?? 'its author'} and administrators may delete this note.`);
  return marked(seen, context, ({ notes }) => ({ notes: notes.filter((each) => each.id !== id) }));
}
