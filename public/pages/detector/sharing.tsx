import { EuiFieldText, EuiIcon } from '@elastic/eui';
import React, { useState, type ReactElement } from 'react';
import type { Share } from '../../../common/access';
import type { DetectorStatus } from '../../../common/app/detectors';
import type { Detector } from '../../../common/detector';
import { useSend } from '../../app/api';
import { AddButton, Select } from '../../components/controls';
import { IconButton } from '../../components/icon_button';
import { removedAt, replacedAt } from '../../components/list_edits';
import { detectorRoute } from '../../detectors/changes';
import { EditorDialog } from '../settings/editor_dialog';

const KINDS = [
  ['user', 'User'],
  ['role', 'Role'],
  ['backend_role', 'Backend role'],
] as const;
const RIGHTS = [
  ['read', 'Can view'],
  ['change', 'Can change'],
] as const;
const BLANK: Share = { kind: 'user', name: '', right: 'read' };

function sharingOf({ detector: { owner, shared_with = [] }, user, right }: DetectorStatus): string {
  if (!owner) return 'No owner';
  if (owner.name !== user) return `Owned by ${owner.name}${right === 'read' ? ', view only' : ''}`;
  return shared_with.length > 0 ? 'Shared' : 'Private';
}

/** Nothing on a cluster without access control. */
export function SharingNote(status: DetectorStatus): ReactElement | null {
  if (status.user === undefined) return null;
  return (
    <span className="dwRow dwRow--tight dwNote">
      <EuiIcon size="s" type={status.detector.shared_with?.length ? 'users' : 'lock'} />
      {sharingOf(status)}
    </span>
  );
}

export function ShareDialog({ detector, onClose }: { detector: Detector; onClose(): void }): ReactElement {
  const send = useSend();
  const [shares, setShares] = useState(detector.shared_with?.length ? detector.shared_with : [BLANK]);
  const save = (): Promise<unknown> =>
    send('PUT', `${detectorRoute(detector.id)}/sharing`, {
      shared_with: shares
        .map((share) => ({ ...share, name: share.name.trim() }))
        .filter(({ name }) => name !== ''),
    });
  const sources = detector.source.indices.join(', ');
  return (
    <EditorDialog title={`Share ${detector.name}`} what="sharing" valid save={save} onClose={onClose}>
      {() => (
        <>
          <p>
            Results show what the owner may read, also documents and fields that are hidden from others.
            {sources && ` Only people who may search ${sources} will see them.`}
          </p>
          <div className="dwItems">
            {shares.map((share, index) => {
              const change = (part: Partial<Share>): void =>
                setShares(replacedAt(shares, index, { ...share, ...part }));
              return (
                <div
                  key={index}
                  role="group"
                  aria-label={`Share ${index + 1}`}
                  className="dwItem__line dwItem__line--share"
                >
                  <Select
                    label="Kind"
                    options={KINDS}
                    value={share.kind}
                    onChange={(kind) => change({ kind })}
                  />
                  <EuiFieldText
                    compressed
                    fullWidth
                    aria-label="Name"
                    placeholder="Name in OpenSearch"
                    value={share.name}
                    onChange={({ target }) => change({ name: target.value })}
                  />
                  <Select
                    label="Right"
                    options={RIGHTS}
                    value={share.right}
                    onChange={(right) => change({ right })}
                  />
                  <IconButton
                    icon="trash"
                    label="Remove"
                    onClick={() => setShares(removedAt(shares, index))}
                  />
                </div>
              );
            })}
            <AddButton onClick={() => setShares([...shares, BLANK])}>Add user or role</AddButton>
          </div>
          <p className="dwNote">
            Can change: start, stop, edit and delete. Whoever changes what the detector reads becomes its
            owner.
          </p>
        </>
      )}
    </EditorDialog>
  );
}
