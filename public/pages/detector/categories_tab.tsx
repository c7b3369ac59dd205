import { EuiInMemoryTable, type EuiBasicTableColumn } from '@elastic/eui';
import React, { useState, type ReactElement } from 'react';
import type { DetectorStatus } from '../../../common/app/detectors';
import type { Category } from '../../../common/category';
import { formatCount } from '../../../common/wording';
import { Examples } from '../../anomalies/flyout/explanation';
import { formatNumber, formatValue } from '../../app/format';
import { useView } from '../../app/views';
import { Meter } from '../../components/meter';
import { Section } from '../../components/page';
import { SearchField } from '../../components/search_field';
import { Empty, Loaded } from '../../components/states';

function columns(most: number): Array<EuiBasicTableColumn<Category>> {
  return [
    {
      name: 'Template',
      render: ({ template, examples, partition_field_value: partition }: Category) => (
        <details className="dwCategory">
          <summary className="dwCode">
            {template} {partition !== undefined && <span className="dwNote">{formatValue(partition)}</span>}
          </summary>
          <Examples examples={examples} />
        </details>
      ),
    },
    {
      name: '',
      width: '18%',
      render: ({ num_matches }: Category) => (
        <span className="dwGrow">
          <Meter share={num_matches / most} />
        </span>
      ),
    },
    {
      field: 'num_matches',
      name: 'Messages',
      width: '110px',
      align: 'right',
      sortable: true,
      render: formatNumber,
    },
  ];
}

export function CategoriesTab({ detector, profile }: DetectorStatus): ReactElement {
  const reply = useView('categories', { detector: detector.id, history: profile.run ? undefined : 'latest' });
  const [search, setSearch] = useState('');
  const { count = 0, categories: listed = [] } = reply.data ?? {};
  const kinds = `${formatCount(count, 'kind')} in the field ${detector.categorization?.field}`;
  return (
    <Section
      title="Message kinds"
      note={
        count > 0 &&
        (listed.length < count ? `The most frequent ${formatNumber(listed.length)} of ${kinds}` : kinds)
      }
      actions={count > 0 && <SearchField label="Search templates" value={search} onChange={setSearch} />}
    >
      <Loaded reply={reply} what="the message kinds">
        {({ categories }) =>
          categories.length === 0 ? (
            <Empty icon="document" title="No messages have been read yet" />
          ) : (
            <EuiInMemoryTable<Category>
              className="dwTable"
              tableCaption="Message kinds"
              compressed
              responsive={false}
              itemId="category_id"
              items={categories.filter(({ template }) =>
                template.toLowerCase().includes(search.toLowerCase()),
              )}
              columns={columns(categories[0].num_matches)}
              message="No template holds that text."
              sorting={{ sort: { field: 'num_matches', direction: 'desc' } }}
              pagination={categories.length > 25 && { initialPageSize: 25, hidePerPageOptions: true }}
            />
          )
        }
      </Loaded>
    </Section>
  );
}
