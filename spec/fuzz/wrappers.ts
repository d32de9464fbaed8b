// Codecs that change how a value is stored, and leave the value as it is.
import { smallFunction } from './amounts';
import { call, type Kind, type Owner, type Plan } from './plan';

export function processor(plan: Plan): string {
  if (plan.random.chance(0.1)) {
    plan.inexact.add('zlib');
    return 'zlib';
  }
  const turn = plan.random.pick([
    '(b) => b.reverse()',
    '(b, s) => b.map((n) => n ^ (s?.head & 3))',
  ]);
  return `{ decode: ${turn}, encode: ${turn} }`;
}

export function processed(plan: Plan, { code, make, same }: Kind): Kind {
  const chosen = processor(plan);
  if (chosen === 'zlib')
    return { code: call('codec.process', chosen, code, '{ endsItself: true }'), make, same };
  return { code: `codec.sized(codec.process(${chosen}, ${code}), { prefix: 16 })`, make, same };
}

export function withArgs(plan: Plan, owner: Owner | undefined, { code, make, same }: Kind): Kind {
  const [args] = smallFunction(plan, owner);
  const twin = [`Field(${code}, { args: ${args} })`];
  return { code: call('codec.args', code, args), twin, make, same };
}

/** Mutants turn a first byte into a reference now and then. */
export function referring({ random }: Plan, { code, make, same }: Kind): Kind {
  const [offset, mark] = random.pick([
    ['codec.u8', 0xf0],
    ['codec.u8', 0x80],
    ['codec.u16be', 0xc000],
  ]);
  return { code: call('codec.backReference', offset, code, `{ mark: ${mark} }`), make, same };
}
