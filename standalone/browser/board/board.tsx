import { EuiEmptyPrompt, EuiFieldSearch, EuiScreenReaderOnly, EuiSuperDatePicker } from '@elastic/eui';
import type { History } from 'history';
import React, { type ReactElement, useEffect, useState } from 'react';
import { Subject } from 'rxjs';
import type { Host } from '../core';
import { removeLinksOf } from '../layers/vis_augmenter';
import { useCurrent } from '../mounting';
import { AddPanel } from './add_panel';
import { FilterBar } from './filter_bar';
import { Panel } from './panel';
import { loadBoard, saveBoard } from './saved_board';
import { readTimeParameters, refreshConfig$, timeParameters, timeRange$ } from './timefilter';
import type { InheritedInput } from './use_embeddable';

const reload$ = new Subject<void>();

/** Stands in for a dashboard: mounts the registered embeddables, and drives them in the same three ways. */
export function Board({ host, history }: { host: Host; history: History }): ReactElement {
  const [board, setBoard] = useState(() => {
    readTimeParameters(new URLSearchParams(history.location.search));
    return loadBoard();
  });
  const timeRange = useCurrent(timeRange$);
  const refreshConfig = useCurrent(refreshConfig$);
  useEffect(() => saveBoard(board), [board]);
  useEffect(
    () => history.replace({ search: `?${new URLSearchParams(timeParameters())}` }),
    [history, timeRange, refreshConfig],
  );

  const { panels, filters } = board;
  const query = { language: 'lucene', query: board.query };
  const inherited: InheritedInput = { timeRange, refreshConfig, filters, query, viewMode: 'view' };
  return (
    <main className="hostBoard">
      <EuiScreenReaderOnly>
        <h1>Board</h1>
      </EuiScreenReaderOnly>
      <div className="hostBoard__row">
        <AddPanel
          factories={[...host.factories.values()]}
          onAdd={(panel) => setBoard((current) => ({ ...current, panels: [...current.panels, panel] }))}
        />
        <div className="hostBoard__query">
          <EuiFieldSearch
            compressed
            fullWidth
            aria-label="Search"
            placeholder="Search (Lucene syntax)"
            defaultValue={board.query}
            onSearch={(text) => setBoard({ ...board, query: text })}
          />
        </div>
        <EuiSuperDatePicker
          compressed
          start={timeRange.from}
          end={timeRange.to}
          dateFormat={host.core.uiSettings.get('dateFormat')}
          isPaused={refreshConfig.pause}
          refreshInterval={refreshConfig.value}
          onRefreshChange={({ isPaused, refreshInterval }) =>
            refreshConfig$.next({ pause: isPaused, value: refreshInterval })
          }
          // Without `onRefresh`, which would also run a timer, the Refresh button reports an unchanged range.
          onTimeChange={({ start: from, end: to, isInvalid }) => {
            if (from === timeRange.from && to === timeRange.to) reload$.next();
            else if (!isInvalid) timeRange$.next({ from, to });
          }}
        />
      </div>
      <FilterBar filters={filters} onChange={(changed) => setBoard({ ...board, filters: changed })} />
      {panels.length === 0 && (
        <EuiEmptyPrompt
          iconType="dashboardApp"
          title={<h2>This board is empty</h2>}
          body="Add a panel to see anomalies beside your metrics. The board is kept in this browser."
        />
      )}
      <div className="hostBoard__panels">
        {panels.map((panel) => (
          <Panel
            key={panel.id}
            host={host}
            panel={panel}
            inherited={inherited}
            reload$={reload$}
            onRemove={() => {
              removeLinksOf(panel.id);
              setBoard((current) => ({
                ...current,
                panels: current.panels.filter((other) => other !== panel),
              }));
            }}
          />
        ))}
      </div>
    </main>
  );
}
