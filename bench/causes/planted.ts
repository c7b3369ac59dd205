/** How often the search gives exactly the planted causes, or none where there are none. */
import { describeWhere } from '../../common/cause_wording';
import { whereKey, type Where } from '../../common/causes';
import { explained } from '../../test/support/explained';
import { INCIDENT, incidentLogs, INTERVAL_MS, normalLogs, PLANTED } from '../../test/support/planted_faults';

const SEEDS = 20;

const keyOf = (places: Where[]): string => places.map(whereKey).sort().join();

export async function scorePlanted(): Promise<void> {
  const wrong = new Map(PLANTED.map((fault) => [fault, new Array<string>()]));
  for (let seed = 101; seed <= 100 + SEEDS; seed++) {
    const normal = [...normalLogs(seed)];
    for (const [fault, answers] of wrong) {
      const options = { direction: fault.direction, intervalMs: INTERVAL_MS };
      const { causes, verdict } = await explained(
        [...normal, ...incidentLogs(fault, seed)],
        INCIDENT,
        fault.feature,
        options,
      );
      const places = causes.map(({ where }) => where);
      if (keyOf(places) !== keyOf(fault.causes))
        answers.push(`${seed}: ${places.map(describeWhere).join('; ') || verdict}`);
    }
  }
  for (const [{ name }, answers] of wrong) {
    console.log(`${name.padEnd(24)}${SEEDS - answers.length} of ${SEEDS}`);
    for (const answer of answers.slice(0, 3)) console.log(`    seed ${answer}`);
  }
  for (const located of [true, false]) {
    const group = [...wrong].filter(([{ causes }]) => causes.length > 0 === located);
    const [runs, errors] = [group.length * SEEDS, group.flatMap(([, answers]) => answers).length];
    console.log(
      `${located ? 'Faults with a place' : 'Even or no change'}: ${runs - errors} of ${runs} right`,
    );
  }
}
