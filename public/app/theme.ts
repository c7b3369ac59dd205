import { darkMode, euiThemeVars } from '@osd/ui-shared-deps/theme';
import type { Severity } from '../../common/result';

/** Each is darker than the one before, so their order holds for any kind of colour vision. */
const SEVERITY_COLOURS: Record<Severity, { light: string; dark: string; ink: string }> = {
  low: { light: '#d5e3ee', dark: '#dbe7f0', ink: '#1a1c21' },
  warning: { light: '#f8d772', dark: '#ecd382', ink: '#1a1c21' },
  minor: { light: '#f5a54a', dark: '#f0a24f', ink: '#1a1c21' },
  major: { light: '#e8693c', dark: '#ec6f45', ink: '#0a0b0d' },
  critical: { light: '#a3184f', dark: '#c92c62', ink: '#ffffff' },
};

/** A CSS colour for marks of a severity. */
export const severityColour = (severity: Severity): string => `var(--dw-${severity})`;

/** A CSS colour for text on `severityColour`. */
export const severityInk = (severity: Severity): string => SEVERITY_COLOURS[severity].ink;

/** Gives the style sheets the host's theme as `--dw-*` variables: on the root, since flyouts are portals. */
export function applyTheme(): void {
  const variables = {
    text: euiThemeVars.euiTextColor,
    subdued: euiThemeVars.euiTextSubduedColor,
    border: euiThemeVars.euiBorderColor,
    panel: euiThemeVars.euiColorEmptyShade,
    page: euiThemeVars.euiPageBackgroundColor,
    primary: euiThemeVars.euiColorPrimary,
    code: euiThemeVars.euiCodeFontFamily,
    line: darkMode ? '#79b8ec' : '#1d62a3',
    band: darkMode ? 'rgb(121 184 236 / 17%)' : 'rgb(29 98 163 / 12%)',
    bar: darkMode ? 'rgb(121 184 236 / 30%)' : 'rgb(29 98 163 / 22%)',
    forecast: darkMode ? '#c77dff' : '#7442c8',
    alarm: darkMode ? '#ff8fb3' : '#a3184f',
    usual: darkMode ? '#7b8794' : '#9aa5b1',
    hover: darkMode ? 'rgb(255 255 255 / 4%)' : 'rgb(20 40 70 / 3%)',
    tint: darkMode ? '0.24' : '0.14',
    wash: darkMode ? 'rgb(255 255 255 / 6%)' : 'rgb(20 40 70 / 5%)',
    ...Object.fromEntries(
      Object.entries(SEVERITY_COLOURS).map(([name, { light, dark }]) => [name, darkMode ? dark : light]),
    ),
  };
  for (const [name, value] of Object.entries(variables))
    document.documentElement.style.setProperty(`--dw-${name}`, value);
}
