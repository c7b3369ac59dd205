import * as ElasticEui from '@elastic/eui';
import euiDarkVars from '@elastic/eui/dist/eui_theme_next_dark.json';
import euiLightVars from '@elastic/eui/dist/eui_theme_next_light.json';
import Moment from 'moment';
import MomentTimezone from 'moment-timezone';
import React from 'react';
import ReactDom from 'react-dom';
import * as ReactRouter from 'react-router';
import * as ReactRouterDom from 'react-router-dom';
import * as Rxjs from 'rxjs';
import * as RxjsOperators from 'rxjs/operators';

const darkMode = window.__osdThemeTag__.endsWith('dark');

window.__osdSharedDeps__ = {
  ElasticEui,
  Moment,
  MomentTimezone,
  React,
  ReactDom,
  ReactRouter,
  ReactRouterDom,
  Rxjs,
  RxjsOperators,
  Theme: { darkMode, euiDarkVars, euiLightVars, euiThemeVars: darkMode ? euiDarkVars : euiLightVars },
};
