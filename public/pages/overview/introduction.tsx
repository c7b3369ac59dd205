import { EuiIcon } from '@elastic/eui';
import React, { type ReactElement } from 'react';
import { Card } from '../../components/page';

const STEPS = [
  [
    'database',
    'Choose an index',
    'Metrics, events or raw logs. The fields and the interval are suggested from the data.',
  ],
  [
    'visLine',
    'It learns what is normal',
    'From the history you already have, daily and weekly rhythms included. No thresholds to set.',
  ],
  [
    'bell',
    'Incidents say where',
    'One for each event, with the values that account for it and the documents behind it.',
  ],
];

export function Introduction(): ReactElement {
  return (
    <Card label="How it works">
      <ol className="dwIntro">
        {STEPS.map(([icon, title, text]) => (
          <li key={title}>
            <span className="dwIntro__icon">
              <EuiIcon type={icon} color="primary" />
            </span>
            <div>
              <h2>{title}</h2>
              <p>{text}</p>
            </div>
          </li>
        ))}
      </ol>
    </Card>
  );
}
