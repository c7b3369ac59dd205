/// <reference types="@elastic/eui/dist/eui_theme_light.json.d.ts" />

/** Provided by the host at run time; no registry has it. */
declare module '@osd/ui-shared-deps/theme' {
  export const darkMode: boolean;
  export const euiThemeVars: typeof import('@elastic/eui/dist/eui_theme_light.json').default;
}

/** Plain CSS. Dashboards' own bundler takes a plugin's styles only under this extension. */
declare module '*.scss';
