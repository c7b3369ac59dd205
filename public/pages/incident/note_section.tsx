import { EuiButton, EuiTextArea } from '@elastic/eui';
import React, { useState, type ReactElement } from 'react';
import { MINUTE } from '../../../common/duration';
import { INCIDENT_LIMITS, type IncidentDetail } from '../../../common/incident';
import { formatWhole } from '../../../common/wording';
import { useAction, useSend } from '../../app/api';
import { formatTime } from '../../app/format';
import { ProblemText } from '../../components/controls';
import { IconButton } from '../../components/icon_button';
import { Section } from '../../components/page';
import { incidentRoute } from '../../incidents/queries';
import { RemovalDialog } from '../settings/editor_dialog';

const { noteLength } = INCIDENT_LIMITS;

export function NoteSection({ incident: { id, notes } }: { incident: IncidentDetail }): ReactElement {
  const path = `${incidentRoute(id)}/notes`;
  const send = useSend();
  const { busy, run } = useAction();
  const [text, setText] = useState('');
  const [doomed, doom] = useState<IncidentDetail['notes'][number]>();
  const { length } = text.trim();
  const problem =
    length > noteLength
      ? `A note holds ${formatWhole(noteLength)} characters, and this has ${formatWhole(length)}.`
      : undefined;
  const add = (): Promise<boolean> =>
    run('Could not add the note', async () => {
      await send('POST', path, { text });
      setText((typed) => (typed === text ? '' : typed));
    });
  return (
    <Section title="Notes">
      <ul className="dwNotes">
        {notes.map((note) => (
          <li key={note.id}>
            <div className="dwGrow">
              <p className="dwNote">
                {[note.by, formatTime(note.time - (note.time % MINUTE))].filter(Boolean).join(' · ')}
              </p>
              <p className="dwNotes__text">{note.text}</p>
            </div>
            {note.deletable && <IconButton icon="trash" label="Delete note" onClick={() => doom(note)} />}
          </li>
        ))}
      </ul>
      <EuiTextArea
        compressed
        fullWidth
        rows={3}
        aria-label="New note"
        placeholder="What was found, and what was done"
        isInvalid={problem !== undefined}
        value={text}
        onChange={({ target }) => setText(target.value)}
      />
      <ProblemText problem={problem} />
      <div className="dwNotes__add">
        <EuiButton size="s" isLoading={busy} isDisabled={length === 0 || problem !== undefined} onClick={add}>
          Add note
        </EuiButton>
      </div>
      {doomed && (
        <RemovalDialog
          what="this note"
          remove={() => send('DELETE', `${path}/${doomed.id}`)}
          onClose={() => doom(undefined)}
        >
          {doomed.text}
        </RemovalDialog>
      )}
    </Section>
  );
}
