import type { RuledDetector } from '../../../common/app/rules';
import { route } from '../http/route';

export const ruleRoutes = [
  route({
    methods: ['GET'],
    path: '/app/rules',
    summary: 'List every detector with its rules',
    async handle(_, { catalog }): Promise<{ detectors: RuledDetector[] }> {
      const detectors = await catalog.list();
      return {
        detectors: detectors.map((detector) => {
          const { id, name, groups, analyses } = detector;
          return { id, name, groups, analyses, right: catalog.rightTo(detector) };
        }),
      };
    },
  }),
];
