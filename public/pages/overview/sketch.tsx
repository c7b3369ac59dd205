import { scaleLinear } from 'd3-scale';
import { area, line } from 'd3-shape';
import React, { type ReactElement } from 'react';
import type { SampleCard } from '../../../common/app/samples';
import { useWidth } from '../../charts/size';
import { SeverityMark } from '../../components/severity';

const HEIGHT = 76;

/** A sample's data in outline, with its planted incidents marked. */
export function Sketch({ values, marks }: SampleCard['sketch']): ReactElement {
  const [ref, width] = useWidth();
  const x = scaleLinear([0, values.length - 1], [0, width]);
  const y = scaleLinear([0, Math.max(...values)], [HEIGHT - 8, 10]);
  const at = (_: number, index: number): number => x(index);
  return (
    <div ref={ref} style={{ height: HEIGHT }}>
      <svg width={width} height={HEIGHT} aria-hidden>
        <path
          className="dwChart__band"
          d={area<number>(at, y(0), (value) => y(value))(values) ?? undefined}
        />
        <path className="dwChart__line" d={line<number>(at, (value) => y(value))(values) ?? undefined} />
        {marks.map((index) => (
          <SeverityMark key={index} score={100} x={x(index)} y={y(values[index])} />
        ))}
      </svg>
    </div>
  );
}
