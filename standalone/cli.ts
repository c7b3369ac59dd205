import { Command } from 'commander';
import { messageOf, UserError } from '../common/errors';
import { description, version } from '../package.json';
import * as categorize from './commands/categorize';
import * as detect from './commands/detect';
import * as explain from './commands/explain';
import * as forecast from './commands/forecast';
import * as serve from './commands/serve';
import { StartupError } from './startup_error';

const program = new Command('driftwood').description(description).version(version);
for (const command of [serve, detect, forecast, explain, categorize]) command.register(program);

program.parseAsync().catch((error: unknown) => {
  console.error(error instanceof StartupError || error instanceof UserError ? messageOf(error) : error);
  process.exit(1);
});
