import { sharingSchema } from '../../../common/access';
import { route } from '../http/route';

export const sharingRoutes = [
  route({
    methods: ['PUT'],
    path: '/app/detectors/{id}/sharing',
    summary: 'Replace the users and roles that a detector is shared with',
    body: sharingSchema,
    async handle({ params, body }, { catalog }) {
      const { owner, shared_with } = await catalog.share(params.id, body.shared_with);
      return { owner, shared_with };
    },
  }),
];
