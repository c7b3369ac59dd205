import type { RuledDetector } from '../../../common/app/rules';
import { route } from '../route';

export const ruleRoutes = [
  route({
    methods: ['GET'],
    path: '/app/rules',
    summary: 'List every detector with its rules',
    async handle(_, { catalog }): Promise<{ detectors: RuledDetector[] }> {
      const detectors = await catalog.list();
      return {
        detectors: detectors.map(({ id, name, groups, analyses }) => ({ id, name, groups, analyses })),
      };
    },
  }),
];
