import type {
  ChartLink,
  Expressions,
  LayerFunction,
  Layers,
  SearchContext,
} from '../../../public/host_layers';

type Call = ChartLink['visLayerExpressionFn'];

const functions = new Map<string, LayerFunction>();

export const expressions: Expressions = {
  registerFunction: (definition) => {
    const defined = definition();
    if (functions.has(defined.name)) throw new Error(`The function ${defined.name} is already registered`);
    functions.set(defined.name, defined);
  },
};

async function invoke(input: Layers, { name, args }: Call, searchContext: SearchContext): Promise<Layers> {
  const defined = functions.get(name);
  if (!defined?.inputTypes.includes(input.type)) throw new Error(`No function ${name} takes ${input.type}`);
  const unknown = Object.keys(args).find((key) => !Object.hasOwn(defined.args, key));
  if (unknown) throw new Error(`The function ${name} has no argument ${unknown}`);
  const values = Object.entries(defined.args).map(([key, arg]) => [
    key,
    args[key] ?? JSON.parse(arg.default),
  ]);
  const output = await defined.fn(input, Object.fromEntries(values), { searchContext });
  if (output.type !== defined.type) throw new Error(`The function ${name} must return ${defined.type}`);
  return output;
}

/** Each function is given what the one before it returned. */
export async function runPipeline(calls: Call[], searchContext: SearchContext): Promise<Layers> {
  let result: Layers = { type: 'vis_layers', layers: [] };
  for (const call of calls) result = await invoke(result, call, searchContext);
  return result;
}
