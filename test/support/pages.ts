import { setTimeout as sleep } from 'node:timers/promises';
import type { Locator, Page } from 'playwright-core';
import { accessibilityProblems } from './browser';
import { eventually } from './until';

const SLOW_REPLY_MS = 2000;

export const region = (page: Page, name: string): Locator => page.getByRole('region', { name, exact: true });

export const press = (within: Page | Locator, name: string | RegExp): Promise<void> =>
  within.getByRole('button', { name, exact: true }).click();

/** A popover moves the focus to its first control a frame after it opens, which would misdirect typing. */
export async function openPopover(page: Page, button: string): Promise<void> {
  await press(page, button);
  await page.locator('.euiPopover__panel-isOpen:focus-within').waitFor();
}

/** Types into a combo box and takes what that leaves, from the keyboard. */
export async function pick(within: Page | Locator, label: string, text: string): Promise<void> {
  const input = within.getByRole('textbox', { name: label, exact: true });
  await input.fill(text);
  await input.press('Enter');
  await input.blur();
}

export const rows = (within: Page | Locator): Locator => within.locator('tbody tr');

export const incidents = (within: Page | Locator): Locator => within.locator('.dwIncident');

export const expectCount = (locator: Locator, count: number): Promise<void> =>
  eventually(async () => expect(await locator.count()).toBe(count));

export async function loaded(page: Page): Promise<void> {
  await page.locator('.dwPage, .dwPanel').first().waitFor();
  await expectCount(page.locator('[aria-label=Loading], [aria-busy=true]'), 0);
}

export async function expectAccessible(page: Page): Promise<void> {
  await loaded(page);
  expect(await accessibilityProblems(page)).toEqual([]);
}

/** Holds back the replies to matching reads, as a slow server would. Resolves to what ends that. */
export async function slowReplies(page: Page, url: RegExp): Promise<() => Promise<void>> {
  await page.route(url, async (route) => {
    if (route.request().method() === 'GET') await sleep(SLOW_REPLY_MS);
    await route.continue();
  });
  return () => page.unrouteAll({ behavior: 'wait' });
}
