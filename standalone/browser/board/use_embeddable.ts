import { useEffect, useRef, useState } from 'react';
import type { Embeddable, EmbeddableInput } from '../../../public/host';
import type { Host } from '../core';
import type { SavedPanel } from './saved_board';

export type InheritedInput = Omit<EmbeddableInput, 'id'>;

interface LivePanel {
  embeddable?: Embeddable;
  mount?(element: HTMLElement): () => void;
  error?: unknown;
}

/** Creates a panel's embeddable, keeps its input current, and renders again when its output changes. */
export function useEmbeddable(host: Host, panel: SavedPanel, inherited: InheritedInput): LivePanel {
  const [live, setLive] = useState<LivePanel>({});
  const input = { ...inherited, ...panel.explicitInput, id: panel.id };
  const firstInput = useRef(input);

  useEffect(() => {
    const create = async (): Promise<Embeddable> => {
      const factory = host.factories.get(panel.type);
      if (factory) return factory.create(firstInput.current, {});
      throw new Error(
        `There is no panel of type "${panel.type}". The types are ${[...host.factories.keys()].join(', ')}.`,
      );
    };
    const creating = create().then(
      (embeddable) => {
        const mount = (element: HTMLElement): (() => void) => {
          embeddable.render(element);
          return () => embeddable.destroy();
        };
        embeddable.getOutput$().subscribe(() => setLive({ embeddable, mount }));
        return embeddable;
      },
      (error: unknown) => setLive({ error }),
    );
    // With the mount point's, a second `destroy`: Dashboards also calls it twice.
    return () => void creating.then((embeddable) => embeddable?.destroy());
  }, [host, panel.type]);

  useEffect(() => live.embeddable?.updateInput(input));
  return live;
}
