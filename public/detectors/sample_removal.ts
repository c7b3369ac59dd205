import type { SampleIndex, SampleRemoval } from '../../common/app/samples';
import { useAction, useSend } from '../app/api';
import { useServices } from '../app/services';

/** Removes a sample, and warns of the detectors that are left without their index. */
export function useSampleRemoval(
  { id, index }: SampleIndex,
  title: string,
): { busy: boolean; remove(): void } {
  const { toasts } = useServices().core.notifications;
  const send = useSend();
  const { busy, run } = useAction();
  const remove = (): void =>
    void run(`Could not remove ${title}`, async () => {
      const { readers } = await send<SampleRemoval>('DELETE', `/samples/${id}`);
      if (readers.length === 0) return toasts.addSuccess(`Removed ${title}`);
      toasts.addWarning({
        title: `Removed ${title}`,
        text: `Its index ${index} is gone, and is still read by ${readers.join(', ')}.`,
      });
    });
  return { busy, remove };
}
