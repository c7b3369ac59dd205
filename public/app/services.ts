import { createContext, useContext } from 'react';
import type { CoreStart, StartPlugins } from '../host';

export interface Services {
  core: CoreStart;
  plugins: StartPlugins;
}

export const ServicesContext = createContext<Services | undefined>(undefined);

export function useServices(): Services {
  const services = useContext(ServicesContext);
  if (!services) throw new Error('This view must be rendered inside Root');
  return services;
}
