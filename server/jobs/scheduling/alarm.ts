const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** A sleep that can be cut short. A ring while nobody sleeps cuts the next sleep short. */
export class Alarm {
  private rung = false;
  private wake?: () => void;

  ring(): void {
    this.rung = true;
    this.wake?.();
  }

  async sleepUntil(time = Infinity): Promise<void> {
    while (!this.rung && Date.now() < time) {
      await new Promise<void>((resolve) => {
        const timer = setTimeout(resolve, Math.min(time - Date.now(), LONGEST_TIMER_MS));
        this.wake = () => {
          clearTimeout(timer);
          resolve();
        };
      });
    }
    this.rung = false;
  }
}
