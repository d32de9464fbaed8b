import { toHex } from 'bytetag';
import { Checks, type Counts, Fault } from './checks';
import type { Input } from './inputs';
import { Random } from './random';

/** What a mutant decodes to can be saved, and a second save changes nothing more. */
function check(checks: Checks, name: string, bytes: Uint8Array): void {
  checks.count('cases');
  const read = checks.decode(bytes);
  checks.count(`${name}: ${read.error ? 'refused' : 'read'}`);
  if (read.error) return;
  const saved = checks.encode(read.value);
  const again = saved.error ? saved : checks.decode(saved.value);
  const twice = again.error ? again : checks.encode(again.value);
  if (twice.error || twice.text !== saved.text)
    throw new Fault('a loaded file saves', {
      bytes: toHex(bytes),
      saved: saved.text,
      then: twice.text,
    });
  if (checks.random.chance(0.2)) checks.json(read.value, saved);
}

/** Checks mutated copies of a valid input. */
export async function checkMutants(input: Input, seed: number, counts: Counts): Promise<void> {
  const random = new Random(seed);
  const checks = new Checks(input.type, undefined, random, counts);
  try {
    for (let i = 0; i < 10; i++) check(checks, input.name, random.mutate(input.bytes));
    checks.count('cases');
    await checks.stream(random.mutate(Uint8Array.from([...input.bytes, ...input.bytes])));
  } catch (error) {
    (error as Error).message += `\ninput: ${input.name}\nseed: ${seed}`;
    throw error;
  }
}
