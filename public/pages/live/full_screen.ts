import { useEffect, useState } from 'react';

const BODY_CLASS = 'dwFullScreen';

/**
 * The whole document goes full screen, with the page laid over the host's chrome: an element on its own
 * would hide flyouts, which are drawn outside it.
 */
export function useFullScreen(): [boolean, () => void] {
  const [full, setFull] = useState(false);
  useEffect(() => {
    if (!full) return undefined;
    const follow = (): void => setFull(document.fullscreenElement !== null);
    document.body.classList.add(BODY_CLASS);
    document.addEventListener('fullscreenchange', follow);
    // A frame may not be allowed to; the page then fills the frame.
    document.documentElement.requestFullscreen().catch(() => undefined);
    return () => {
      document.body.classList.remove(BODY_CLASS);
      document.removeEventListener('fullscreenchange', follow);
      if (document.fullscreenElement) void document.exitFullscreen();
    };
  }, [full]);
  return [full, () => setFull(!full)];
}
