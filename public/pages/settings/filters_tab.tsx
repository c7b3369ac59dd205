import { EuiButton, EuiFormRow, EuiTextArea } from '@elastic/eui';
import React, { useState, type ReactElement } from 'react';
import { formatCount } from '../../../common/wording';
import { useSend } from '../../app/api';
import { formatValue } from '../../app/format';
import { useServices } from '../../app/services';
import { Section } from '../../components/page';
import { Empty, Loaded } from '../../components/states';
import { EditorDialog, NameFields, RemovalDialog } from './editor_dialog';
import { firstFew, NameCell, SettingsTable } from './settings_table';
import { filterRoute, nameProblem, useFilters, useRuledDetectors, type ListedFilter } from './resources';

function FilterDialog({
  filter,
  taken,
  onClose,
}: {
  filter?: ListedFilter;
  taken: string[];
  onClose(): void;
}): ReactElement {
  const send = useSend();
  const [naming, setNaming] = useState({
    name: filter?.filter_id ?? '',
    description: filter?.description ?? '',
  });
  const before = new Set(filter?.items);
  // An item that cannot be a line, such as the empty one, is not shown and stays.
  const shown = [...before].filter((item) => /^.+$/.test(item));
  const [text, setText] = useState(shown.join('\n'));
  const [others] = useState(filter ? [] : taken);
  const { name, description } = naming;
  const items = new Set(
    text.split('\n').flatMap((line) => (line !== '' && before.has(line) ? line : line.trim() || [])),
  );
  const problem = nameProblem(name, others);
  const save = (): Promise<unknown> =>
    filter
      ? send('POST', `${filterRoute(name)}/_update`, {
          description,
          add_items: [...items].filter((item) => !before.has(item)),
          remove_items: shown.filter((item) => !items.has(item)),
        })
      : send('PUT', filterRoute(name), { description, items: [...items] });
  return (
    <EditorDialog
      title={filter ? 'Edit filter list' : 'New filter list'}
      what="list"
      valid={!problem}
      save={save}
      onClose={onClose}
    >
      {(insist) => (
        <>
          <NameFields
            value={naming}
            fixed={filter !== undefined}
            problem={insist ? problem : undefined}
            onChange={setNaming}
          />
          <EuiFormRow
            fullWidth
            display="rowCompressed"
            label="Items"
            labelAppend={<span className="dwNote">{formatCount(items.size, 'item')}</span>}
            helpText="One a line. An item may start or end with *, which stands for any text."
          >
            <EuiTextArea
              compressed
              fullWidth
              className="dwCodeInput"
              spellCheck={false}
              rows={10}
              value={text}
              onChange={({ target }) => setText(target.value)}
            />
          </EuiFormRow>
        </>
      )}
    </EditorDialog>
  );
}

export function FiltersTab(): ReactElement {
  const reply = useFilters();
  const send = useSend();
  const { toasts } = useServices().core.notifications;
  const detectors = useRuledDetectors().data?.detectors ?? [];
  const [editing, edit] = useState<{ filter?: ListedFilter }>();
  const [doomed, doom] = useState<ListedFilter>();
  const usersOf = ({ filter_id: id }: ListedFilter): string[] =>
    detectors
      .filter(({ analyses }) =>
        analyses.some(({ rules }) =>
          rules.some(({ scope }) => scope.some(({ filter_id }) => filter_id === id)),
        ),
      )
      .map(({ name }) => name);
  const askToDelete = (filter: ListedFilter): void => {
    const users = usersOf(filter);
    if (users.length === 0) doom(filter);
    else
      toasts.addWarning({
        title: `${filter.filter_id} is in use`,
        text: `Take it out of the rules of ${firstFew(users)} first.`,
      });
  };
  const add = (
    <EuiButton size="s" iconType="plus" onClick={() => edit({})}>
      New filter list
    </EuiButton>
  );
  return (
    <Section title="Filter lists" note="Values that the rules of any detector can share" actions={add}>
      <Loaded reply={reply} what="the filter lists">
        {({ filters }) =>
          filters.length === 0 ? (
            <Empty icon="list" title="No filter lists yet">
              Keep your test hosts or trusted domains in one list, and have rules ignore them everywhere.
            </Empty>
          ) : (
            <SettingsTable
              caption="Filter lists"
              items={filters}
              nameOf={({ filter_id }) => filter_id}
              onEdit={(filter) => edit({ filter })}
              onDelete={askToDelete}
              columns={[
                {
                  name: 'Name',
                  width: '30%',
                  render: ({ filter_id, description }: ListedFilter) => (
                    <NameCell name={filter_id} note={description} />
                  ),
                },
                {
                  name: 'Items',
                  render: ({ items }: ListedFilter) => firstFew(items.map(formatValue)) || 'None',
                },
                {
                  name: 'Used by',
                  width: '25%',
                  render: (filter: ListedFilter) => firstFew(usersOf(filter), 2) || 'No detector',
                },
              ]}
            />
          )
        }
      </Loaded>
      {editing && (
        <FilterDialog
          filter={editing.filter}
          taken={(reply.data?.filters ?? []).map(({ filter_id }) => filter_id)}
          onClose={() => edit(undefined)}
        />
      )}
      {doomed && (
        <RemovalDialog
          what={doomed.filter_id}
          remove={() => send('DELETE', filterRoute(doomed.filter_id))}
          onClose={() => doom(undefined)}
        >
          The list and its {formatCount(doomed.items.length, 'item')} are deleted for good.
        </RemovalDialog>
      )}
    </Section>
  );
}
